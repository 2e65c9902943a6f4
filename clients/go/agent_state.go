package spikeloop

import (
	"context"
	"errors"
)

// AttachWithState is [Session.Attach] for an agent whose state belongs in checkpoints and forks.
// The link calls state whenever they need it, and when it detaches. It does so only inside its own
// methods, so the function needs no lock. The state may have any format.
//
// A goroutine that waits for [Session.Save] or [Session.Fork] cannot step, and only a step answers
// the server's request for the state. The goroutine that steps the link must therefore call
// [SessionLink.Save] and [SessionLink.Fork] instead.
func (s *Session) AttachWithState(ctx context.Context, options AttachOptions, state func() ([]byte, error)) (*SessionLink, error) {
	if state == nil {
		return nil, ErrInvalidArgument.withf("AttachWithState needs a function that returns the agent's state")
	}
	return s.attach(ctx, options, state)
}

// SaveState stores the agent's state in the session, whose checkpoints and forks then include it.
// It reconnects as a step does.
func (l *SessionLink) SaveState(ctx context.Context, state []byte) error {
	return l.alone(func() error {
		return retry(ctx, l.options.RetryFor, func() (bool, error) { return true, l.attemptState(ctx, state) })
	})
}

// Save is [Session.Save] for the goroutine that steps the link. It first stores the agent's state.
func (l *SessionLink) Save(ctx context.Context) (Checkpoint, error) {
	if err := l.offerState(ctx); err != nil {
		return Checkpoint{}, err
	}
	return l.client.Session(l.hello.Session).Save(ctx)
}

// Fork is [Session.Fork] for the goroutine that steps the link. It first stores the agent's state.
func (l *SessionLink) Fork(ctx context.Context, name string) (*Session, error) {
	if err := l.offerState(ctx); err != nil {
		return nil, err
	}
	return l.client.Session(l.hello.Session).Fork(ctx, name)
}

// withState passes the agent's state to send, if the agent has one.
func (l *SessionLink) withState(ctx context.Context, send func(context.Context, []byte) error) error {
	if l.state == nil {
		return nil
	}
	state, err := l.state()
	if err != nil {
		return err
	}
	return send(ctx, state)
}

// offerState stores the agent's state unasked.
func (l *SessionLink) offerState(ctx context.Context) error {
	return l.alone(func() error { return l.withState(ctx, l.storeOnce) })
}

// storeIfReachable stores the state of an agent that detaches, unless its session is out of reach.
func (l *SessionLink) storeIfReachable(ctx context.Context, state []byte) error {
	err := l.storeOnce(ctx, state)
	if errors.Is(err, ErrUnavailable) || errors.Is(err, ErrNotFound) || errors.Is(err, ErrFailedPrecondition) {
		return nil
	}
	return err
}

// storeOnce does not wait for a lost server. But the stream may have broken long ago, so a new one
// gets a try.
func (l *SessionLink) storeOnce(ctx context.Context, state []byte) error {
	err := l.attemptState(ctx, state)
	if errors.Is(err, ErrUnavailable) {
		err = l.attemptState(ctx, state)
	}
	return err
}

func (l *SessionLink) attemptState(ctx context.Context, state []byte) error {
	send := func(stream agentStream) error { return stream.sendState(ctx, state) }
	return l.attemptAside(ctx, send, func(moved greeting) error { return send(moved.stream) })
}
