package spikeloop

import (
	"context"
	"errors"
	"log"
	"math"
	"time"

	wire "spikeloop/spikeloopv1"
)

// The server can take this long to miss a lost connection, which meanwhile holds the body's name.
const staleOffer = 10 * time.Second

// HostOptions set a [Host]'s capacity, and what it does after a failure.
type HostOptions struct {
	// The most instances that may run at once, such as 1 for a real machine. 0 means any number.
	Capacity int
	// How long the host keeps trying to reconnect to a lost server. 0 means for ever. Below 0, it
	// tries once.
	RetryFor time.Duration
	// OnError receives a body's error or panic, or the reason why its frame was refused. The host
	// then goes on with new instances, unless OnError returns an error. If it is nil, the host writes
	// to the standard logger and goes on.
	OnError func(error) error
}

// Host offers a kind of body to a server, and runs its instances in the background. Goroutines may
// share it.
type Host struct {
	client    *Client
	offer     *wire.HostOffer
	options   HostOptions
	instances *instances
	stream    *conversation[wire.HostMessage, wire.HostRequest]
	stop      context.CancelFunc
	done      chan struct{}
	err       error // It is set before done is closed.
}

// Host offers a kind of body to the server, and returns once it is in the catalog. The context
// covers only that. The host then calls newBody for each replica that needs an instance.
//
// The description's Settings and Hosted are ignored. A TickSeconds of 0 means 0.001, and a body
// without Metrics gets the metric "score".
func (c *Client) Host(ctx context.Context, description BodyDescription, newBody func() (Body, error), options HostOptions) (*Host, error) {
	if newBody == nil {
		return nil, ErrInvalidArgument.withf("a host needs a function that makes a body")
	}
	offer, err := writeOffer(description, options.Capacity)
	if err != nil {
		return nil, err
	}
	if options.RetryFor == 0 {
		options.RetryFor = math.MaxInt64
	}
	if options.OnError == nil {
		options.OnError = func(err error) error {
			log.Printf("spikeloop: the body %q has failed: %v", description.Kind, err)
			return nil
		}
	}
	h := &Host{client: c, offer: offer, options: options, instances: newInstances(offer.Body, newBody), done: make(chan struct{})}
	if err := h.join(ctx); err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.Background())
	h.stop = stop
	go func() {
		defer close(h.done)
		defer stop()
		h.err = h.serve(life)
	}()
	return h, nil
}

// Done is closed when the host has left for good and has closed its instances: after [Host.Close],
// or after an error.
func (h *Host) Done() <-chan struct{} { return h.done }

// Close leaves the server after the present step, and closes the instances. Their sessions wait for
// the next host. If an error ended the host earlier, Close returns that error. It waits for the
// host's goroutine, so a body's methods and OnError must not call it.
func (h *Host) Close() error {
	h.stop()
	<-h.done
	return h.err
}

func (h *Host) serve(life context.Context) error {
	for wait := firstPause; ; {
		joinedAt := time.Now()
		failure, fatal := h.converse(life)
		// The instances come first: a machine's motors must not wait for a slow server.
		failures := append([]error{failure}, h.instances.releaseAll()...)
		h.stream.end()
		if err := h.report(failures); fatal == nil {
			fatal = err
		}
		if fatal != nil {
			return fatal
		}
		// The pauses grow only while a body fails again and again.
		if time.Since(joinedAt) > longestPause {
			wait = firstPause
		} else if wait < longestPause {
			wait *= 2
		}
		pause(life, wait)
		if err := h.rejoin(life); err != nil {
			if errors.Is(err, context.Canceled) {
				return nil
			}
			return err
		}
	}
}

// converse answers until the host stops or loses the server, or a body fails. Only a fatal error
// ends the host.
func (h *Host) converse(life context.Context) (failure, fatal error) {
	for answer := (&wire.HostAnswer{}); failure == nil; {
		message := &wire.HostMessage{Message: &wire.HostMessage_Answer{Answer: answer}}
		request, err := h.stream.exchange(context.Background(), message)
		switch {
		case errors.Is(err, ErrInvalidArgument), errors.Is(err, ErrResourceExhausted):
			return err, nil // The server has refused a frame.
		case errors.Is(err, ErrUnavailable), life.Err() != nil:
			return nil, nil
		case err != nil:
			return nil, err
		}
		if err := h.report(h.instances.release(request.Released)); err != nil {
			return nil, err
		}
		answer, failure = h.instances.answer(request)
	}
	return failure, nil
}

func (h *Host) report(failures []error) error {
	for _, failure := range failures {
		if failure == nil {
			continue
		}
		if err := h.options.OnError(failure); err != nil {
			return err
		}
	}
	return nil
}

func (h *Host) join(ctx context.Context) error {
	h.stream = newConversation[wire.HostMessage, wire.HostRequest](h.client, wire.Spikeloop_Host_FullMethodName)
	_, err := h.stream.exchange(ctx, &wire.HostMessage{Message: &wire.HostMessage_Offer{Offer: h.offer}})
	return err
}

func (h *Host) rejoin(life context.Context) error {
	var takenAt time.Time
	return retry(life, h.options.RetryFor, func() (bool, error) {
		err := h.join(life)
		if !errors.Is(err, ErrAlreadyExists) {
			return true, err
		}
		if takenAt.IsZero() {
			takenAt = time.Now()
		}
		if time.Since(takenAt) > staleOffer {
			return true, err
		}
		pause(life, 200*time.Millisecond)
		return false, nil
	})
}
