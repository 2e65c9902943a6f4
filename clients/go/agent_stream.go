package spikeloop

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc/codes"

	wire "spikeloop/spikeloopv1"
)

// agentStream is one call of Attach, in which each message gets one reply. It outlives the contexts
// of its exchanges, though one that ends in the middle of an exchange breaks it.
type agentStream struct {
	client *Client
	life   context.Context
	cancel context.CancelFunc
	call   wire.Spikeloop_AttachClient // Started by the first exchange.
}

func newAgentStream(client *Client) *agentStream {
	life, cancel := context.WithCancel(context.Background())
	return &agentStream{client: client, life: life, cancel: cancel}
}

func (s *agentStream) broken() bool { return s.life.Err() != nil }

func (s *agentStream) exchange(ctx context.Context, message *wire.AgentMessage) (*wire.ServerMessage, error) {
	defer onDone(ctx.Done(), s.cancel)()
	reply, err := s.sendAndReceive(message)
	if err != nil {
		s.cancel()
		return nil, s.client.explain(ctx, err)
	}
	return reply, nil
}

// sendNotes returns the server's refusal as an error, after which the stream is not broken.
func (s *agentStream) sendNotes(ctx context.Context, notes *wire.AgentNotes) error {
	if len(notes.Notes) == 0 {
		return nil
	}
	reply, err := s.exchange(ctx, &wire.AgentMessage{Message: &wire.AgentMessage_Notes{Notes: notes}})
	if err != nil {
		return err
	}
	return refusalIn(reply)
}

func refusalIn(reply *wire.ServerMessage) error {
	if refusal := reply.GetError(); refusal != nil {
		return &Error{codes.Code(refusal.Code), refusal.Message}
	}
	return nil
}

func (s *agentStream) sendAndReceive(message *wire.AgentMessage) (reply *wire.ServerMessage, err error) {
	if s.call == nil {
		if s.call, err = s.client.stub.Attach(s.life); err != nil {
			return nil, err
		}
	}
	// EOF means that the stream has ended, and Recv tells why.
	if err := s.call.Send(message); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	return s.call.Recv()
}

// end waits for the server to let go, so that the next agent finds the session free.
func (s *agentStream) end() {
	defer s.cancel()
	if s.broken() || s.call.CloseSend() != nil {
		return
	}
	defer time.AfterFunc(silenceLimit, s.cancel).Stop()
	_, _ = s.call.Recv() // However the stream ends, the agent has left.
}

// onDone calls do if done is closed before stop is called, and never after stop has returned.
func onDone(done <-chan struct{}, do func()) (stop func()) {
	if done == nil {
		return func() {}
	}
	stopped := make(chan struct{})
	go func() {
		select {
		case <-done:
			do()
			<-stopped
		case <-stopped:
		}
	}()
	return func() { stopped <- struct{}{} }
}
