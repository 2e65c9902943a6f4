package spikeloop

import (
	"context"

	wire "spikeloop/spikeloopv1"
)

// Session stands for the session that has its name on the server. Goroutines may share it.
type Session struct {
	client *Client
	name   string
}

// Name returns the session's name.
func (s *Session) Name() string { return s.name }

// Info returns the session's present state.
func (s *Session) Info(ctx context.Context) (SessionInfo, error) {
	info, err := s.client.stub.GetSession(ctx, &wire.SessionName{Name: s.name})
	return s.infoOrError(ctx, info, err)
}

// Close ends the session for good, with its agent's link and its watchers. It returns the last state.
func (s *Session) Close(ctx context.Context) (SessionInfo, error) {
	info, err := s.client.stub.CloseSession(ctx, &wire.SessionName{Name: s.name})
	return s.infoOrError(ctx, info, err)
}

// Fork copies the session as it is now. The copy has no agent, and is not paused.
func (s *Session) Fork(ctx context.Context, name string) (*Session, error) {
	if _, err := s.client.stub.ForkSession(ctx, &wire.ForkSessionRequest{Session: s.name, Copy: name}); err != nil {
		return nil, s.client.explain(ctx, err)
	}
	return s.client.Session(name), nil
}

// Pause holds the session between two frames. The agent's step waits.
func (s *Session) Pause(ctx context.Context) (SessionInfo, error) {
	paused := true
	return s.setPace(ctx, &wire.SetPaceRequest{Paused: &paused})
}

// PauseAfter allows this many more frames, and waits up to a second for them.
func (s *Session) PauseAfter(ctx context.Context, frames int64) (SessionInfo, error) {
	paused := true
	return s.setPace(ctx, &wire.SetPaceRequest{Paused: &paused, Steps: frames})
}

// Resume ends a pause.
func (s *Session) Resume(ctx context.Context) (SessionInfo, error) {
	return s.setPace(ctx, &wire.SetPaceRequest{Paused: new(bool)})
}

// SetRealTime lets frames follow the wall clock, at this multiple of the body's own time. They then
// do not wait for a late agent. 0 returns to lock-step.
func (s *Session) SetRealTime(ctx context.Context, speed float64) (SessionInfo, error) {
	return s.setPace(ctx, &wire.SetPaceRequest{RealTime: &speed})
}

func (s *Session) setPace(ctx context.Context, request *wire.SetPaceRequest) (SessionInfo, error) {
	request.Session = s.name
	info, err := s.client.stub.SetPace(ctx, request)
	return s.infoOrError(ctx, info, err)
}

func (s *Session) infoOrError(ctx context.Context, info *wire.SessionInfo, err error) (SessionInfo, error) {
	if err != nil {
		return SessionInfo{}, s.client.explain(ctx, err)
	}
	return readInfo(info), nil
}
