package spikeloop

import (
	"context"

	"google.golang.org/grpc/codes"

	wire "spikeloop/spikeloopv1"
)

// agentStream is one call of Attach.
type agentStream struct {
	*conversation[wire.AgentMessage, wire.ServerMessage]
}

func newAgentStream(client *Client) agentStream {
	return agentStream{newConversation[wire.AgentMessage, wire.ServerMessage](client, wire.Spikeloop_Attach_FullMethodName)}
}

// ask returns the server's refusal as an error, after which the stream is not broken.
func (s agentStream) ask(ctx context.Context, message *wire.AgentMessage) (*wire.ServerMessage, error) {
	reply, err := s.exchange(ctx, message)
	if refusal := reply.GetError(); refusal != nil {
		return nil, &Error{codes.Code(refusal.Code), refusal.Message}
	}
	return reply, err
}

func (s agentStream) sendNotes(ctx context.Context, notes *wire.AgentNotes) error {
	if len(notes.Notes) == 0 {
		return nil
	}
	_, err := s.ask(ctx, &wire.AgentMessage{Message: &wire.AgentMessage_Notes{Notes: notes}})
	return err
}

func (s agentStream) sendState(ctx context.Context, state []byte) error {
	if err := checkSize("the agent's state", len(state)); err != nil {
		return err
	}
	return sendChunks(state, func(chunk *wire.Chunk) error {
		_, err := s.ask(ctx, &wire.AgentMessage{Message: &wire.AgentMessage_AgentState{AgentState: chunk}})
		return err
	})
}
