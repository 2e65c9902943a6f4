package spikeloop

import (
	"context"

	wire "spikeloop/spikeloopv1"
)

// Session is a handle to a session on the server, which it finds by name. Goroutines may share it.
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

// Close ends the session, its session link and its watchers for good, and returns its last state.
func (s *Session) Close(ctx context.Context) (SessionInfo, error) {
	info, err := s.client.stub.CloseSession(ctx, &wire.SessionName{Name: s.name})
	return s.infoOrError(ctx, info, err)
}

// Fork copies the session and its agent's state under a new name. The copy has no agent attached,
// and is not paused. Like [Session.Save], it may wait for the agent's next step.
func (s *Session) Fork(ctx context.Context, name string) (*Session, error) {
	if _, err := s.client.stub.ForkSession(ctx, &wire.ForkSessionRequest{Session: s.name, Copy: name}); err != nil {
		return nil, s.client.explainSaving(ctx, err)
	}
	return s.client.Session(name), nil
}

// Pause holds the session between two frames. The agent's step waits until the session resumes.
func (s *Session) Pause(ctx context.Context) (SessionInfo, error) {
	paused := true
	return s.setPace(ctx, &wire.SetPaceRequest{Paused: &paused})
}

// PauseAfter lets the session make this many more frames, and then pauses it. The call waits up to
// a second for those frames.
func (s *Session) PauseAfter(ctx context.Context, frames int64) (SessionInfo, error) {
	paused := true
	return s.setPace(ctx, &wire.SetPaceRequest{Paused: &paused, Steps: frames})
}

// Resume ends a pause.
func (s *Session) Resume(ctx context.Context) (SessionInfo, error) {
	return s.setPace(ctx, &wire.SetPaceRequest{Paused: new(bool)})
}

// SetRealTime makes frames follow the wall clock, with the body's speed given as a multiple of real
// time. Frames then do not wait for a late agent. A speed of 0 makes each frame wait for the agent.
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
