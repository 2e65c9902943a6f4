package spikeloop

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"sync"
	"time"

	"google.golang.org/grpc/codes"

	wire "spikeloop/spikeloopv1"
)

const defaultRetry = time.Minute

// AttachOptions tell a [SessionLink] what to do when it loses the server.
type AttachOptions struct {
	// How long a step keeps trying to reconnect to a lost server. Attach waits equally long if the
	// body's host is away before the first frame. 0 means a minute. Below 0, neither tries again.
	RetryFor time.Duration
	// If this is not nil, the link calls it each time that it has reconnected.
	OnReconnect func(Reconnection)
}

// Reconnection tells at which frame a session link has rejoined its session.
type Reconnection struct {
	Answered int64 // The frame that the step was answering.
	Newest   int64 // The session's newest frame. If it is below Answered, the server went back to its last save.
}

// SessionLink is an agent's connection to its session. Only one goroutine may use it at a time. To
// interrupt a step, cancel the step's context.
type SessionLink struct {
	client      *Client
	options     AttachOptions
	hello       *wire.Hello
	seed        uint64
	takesNotes  bool
	busy        sync.Mutex
	state       func() ([]byte, error) // It is nil unless the agent can save its state.
	stream      agentStream
	observation Observation
	detached    bool
}

// Link is another name for [SessionLink], kept for programs that use it.
type Link = SessionLink

// Attach makes the caller the session's agent. A session takes one agent at a time. The context
// covers only the attaching. If the session has no frame yet and its body's host is away, Attach
// waits for the host.
func (s *Session) Attach(ctx context.Context, options AttachOptions) (*SessionLink, error) {
	return s.attach(ctx, options, nil)
}

func (s *Session) attach(ctx context.Context, options AttachOptions, state func() ([]byte, error)) (*SessionLink, error) {
	var id [16]byte
	if _, err := rand.Read(id[:]); err != nil {
		return nil, errInternal.withf("cannot draw an id for the agent: %v", err)
	}
	if options.RetryFor == 0 {
		options.RetryFor = defaultRetry
	}
	hello := &wire.Hello{Session: s.name, AgentId: hex.EncodeToString(id[:]), WantsWaits: true, CanSave: state != nil}
	link := &SessionLink{client: s.client, options: options, hello: hello, state: state}
	join := func() (bool, error) {
		greeting, err := link.greet(ctx)
		if err == nil {
			link.adopt(greeting)
		}
		return true, err
	}
	_, err := join()
	var refusal *Error
	if errors.As(err, &refusal) && refusal.Code == codes.Unavailable && isHostAway(refusal.Message) {
		err = retry(ctx, options.RetryFor, join)
	}
	if err != nil {
		return nil, err
	}
	return link, nil
}

// Seed returns the session's seed.
func (l *SessionLink) Seed() uint64 { return l.seed }

// TakesNotes reports whether the server keeps notes. An older one does not, and they are then lost.
func (l *SessionLink) TakesNotes() bool { return l.takesNotes }

// Observation returns the newest frame, which the next step answers.
func (l *SessionLink) Observation() Observation { return l.observation }

// Step answers the newest frame with one list of spikes for each replica, and returns the next
// frame. It waits while the session is paused, and reconnects if the server is lost.
//
// If the spikes are refused, the session is unchanged and you can step again. After the context's
// error or [ErrUnavailable], step again with the same spikes. If the first attempt did reach the
// server, the second returns the resulting frame and does not apply the spikes twice.
func (l *SessionLink) Step(ctx context.Context, actions ...[]Spike) (Observation, error) {
	return l.StepWithNotes(ctx, nil, actions...)
}

// StepWithNotes is [SessionLink.Step] with the agent's notes on the frame that it answers. Give at
// most one note for each replica, in rising order of the replicas. If a note is refused, so are the
// spikes. When you step again after an error, give the notes again too; none is kept twice.
func (l *SessionLink) StepWithNotes(ctx context.Context, notes []Note, actions ...[]Spike) (Observation, error) {
	var next Observation
	err := l.alone(func() (err error) {
		action := &wire.Action{Frame: l.observation.Frame}
		if action.Actuators, err = writeActions(actions, len(l.observation.Replicas)); err != nil {
			return err
		}
		if action.Notes, err = writeNotes(notes); err != nil {
			return err
		}
		if err = retry(ctx, l.options.RetryFor, func() (bool, error) { return l.attempt(ctx, action) }); err == nil {
			next = l.observation
		}
		return err
	})
	return next, err
}

// SendNotes sends notes on the newest frame without answering it, as an agent does for its last
// frame before it detaches. It reconnects as a step does.
func (l *SessionLink) SendNotes(ctx context.Context, notes ...Note) error {
	return l.alone(func() error {
		written, err := writeNotes(notes)
		if err != nil || !l.takesNotes {
			return err
		}
		message := &wire.AgentNotes{Frame: l.observation.Frame, Notes: written}
		return retry(ctx, l.options.RetryFor, func() (bool, error) {
			return true, l.attemptAside(ctx,
				func(stream agentStream) error { return stream.sendNotes(ctx, message) },
				func(moved greeting) error { return moved.sendFindings(ctx, written) })
		})
	})
}

// Detach leaves the session, which stays on the server and waits for the next agent. It refuses
// while a step is under way. A link from [Session.AttachWithState] first stores the agent's state,
// if the server can be reached. If the agent fails to give it, Detach leaves and returns that error.
func (l *SessionLink) Detach() error {
	if !l.busy.TryLock() {
		return errBusy
	}
	defer l.busy.Unlock()
	if l.detached {
		return nil
	}
	l.detached = true
	err := l.withState(context.Background(), l.storeIfReachable)
	l.stream.end()
	return err
}

var (
	errBusy     = ErrFailedPrecondition.withf("the link is in the middle of a step; wait for it, or cancel its context")
	errDetached = ErrFailedPrecondition.withf("the link has been detached")
)

// alone does the work, unless the link is in use or has been detached.
func (l *SessionLink) alone(work func() error) error {
	if !l.busy.TryLock() {
		return errBusy
	}
	defer l.busy.Unlock()
	if l.detached {
		return errDetached
	}
	return work()
}

// attemptAside sends something that is not an action. If the link has to reconnect and finds the
// session at another frame, it calls moved in place of send.
func (l *SessionLink) attemptAside(ctx context.Context, send func(agentStream) error, moved func(greeting) error) error {
	if l.stream.broken() {
		greeting, err := l.greet(ctx)
		if err != nil {
			return err
		}
		if greeting.observation.Frame != l.observation.Frame {
			// The link stays broken, so that the next step finds out that the session has moved.
			defer greeting.stream.end()
			return moved(greeting)
		}
		l.rejoin(greeting)
	}
	return send(l.stream)
}

// attempt reports whether a new frame has come. Without one or an error, the session says to wait,
// or wanted the agent's state first.
func (l *SessionLink) attempt(ctx context.Context, action *wire.Action) (bool, error) {
	if l.stream.broken() {
		greeting, err := l.greet(ctx)
		if err != nil {
			return false, err
		}
		// The action is sent again only if the session still holds the frame that was answered.
		if greeting.observation.Frame != action.Frame {
			// In real time, the session may have moved on without the action and its findings.
			if err = greeting.sendFindings(ctx, action.Notes); !greeting.stream.broken() {
				l.rejoin(greeting)
			}
			return true, err
		}
		l.rejoin(greeting)
	}
	reply, err := l.stream.ask(ctx, &wire.AgentMessage{Message: &wire.AgentMessage_Action{Action: action}})
	if err != nil || reply.GetWait() != nil {
		return false, err
	}
	if reply.GetSaveRequest() != nil {
		return false, l.withState(ctx, l.stream.sendState)
	}
	observation, err := readObservation(reply.GetObservation(), l.observation)
	if err != nil {
		return false, err
	}
	l.observation = observation
	return true, nil
}

// greeting is a new stream, with the session's newest frame.
type greeting struct {
	stream      agentStream
	welcome     *wire.Welcome
	observation Observation
}

// sendFindings sends the findings among some notes on another frame.
func (g greeting) sendFindings(ctx context.Context, notes []*wire.AgentNote) error {
	if !g.welcome.TakesNotes {
		return nil
	}
	return g.stream.sendNotes(ctx, carryOver(notes, g.observation))
}

func (l *SessionLink) greet(ctx context.Context) (greeting, error) {
	stream := newAgentStream(l.client)
	reply, err := stream.exchange(ctx, &wire.AgentMessage{Message: &wire.AgentMessage_Hello{Hello: l.hello}})
	if err != nil {
		return greeting{}, err
	}
	observation, err := readObservation(reply.GetWelcome().GetObservation(), Observation{})
	if err != nil {
		stream.cancel()
		return greeting{}, err
	}
	return greeting{stream, reply.GetWelcome(), observation}, nil
}

func (l *SessionLink) adopt(g greeting) {
	l.stream, l.observation, l.seed, l.takesNotes = g.stream, g.observation, g.welcome.Seed, g.welcome.TakesNotes
	l.hello = &wire.Hello{
		Session:    l.hello.Session,
		AgentId:    l.hello.AgentId,
		ServerId:   g.welcome.ServerId,
		SessionId:  g.welcome.SessionId,
		WantsWaits: true,
		CanSave:    l.hello.CanSave,
	}
}

func (l *SessionLink) rejoin(g greeting) {
	answered := l.observation.Frame
	l.adopt(g)
	if l.options.OnReconnect != nil {
		l.options.OnReconnect(Reconnection{answered, l.observation.Frame})
	}
}
