package spikeloop

import (
	"context"
	"errors"
	"io"

	"google.golang.org/grpc/metadata"
	"google.golang.org/protobuf/proto"

	wire "spikeloop/spikeloopv1"
)

// Checkpoint is the saved state of a session and its agent at one frame.
type Checkpoint struct {
	Session []byte // The state of the session, in a form that only a server reads.
	Agent   []byte // The state that the agent last stored in the session, in its own format. It may be empty.
	Config  string // If `spikeloop run` wrote the checkpoint, the config of that run.
}

// Save returns a checkpoint of the session. If its agent was attached by [Session.AttachWithState],
// Save waits for that agent's next step, so the goroutine that steps must use [SessionLink.Save].
func (s *Session) Save(ctx context.Context) (Checkpoint, error) {
	// The metadata asks for chunks that suit the connection's speed.
	ctx, cancel := context.WithCancel(metadata.AppendToOutgoingContext(ctx, "spikeloop-chunks", "paced"))
	defer cancel()
	chunks, err := s.client.stub.SaveSession(ctx, &wire.SessionName{Name: s.name})
	var whole []byte
	for err == nil {
		var chunk *wire.Chunk
		if chunk, err = chunks.Recv(); err != nil {
			break
		}
		if err := checkSize("the checkpoint", len(whole)+len(chunk.Data)); err != nil {
			return Checkpoint{}, err
		}
		if whole = append(whole, chunk.Data...); chunk.Last {
			if checkpoint, ok := decodeCheckpoint(whole); ok {
				return checkpoint, nil
			}
			return Checkpoint{}, errInternal.withf("the server's reply is not a checkpoint")
		}
	}
	return Checkpoint{}, s.client.explainSaving(ctx, err)
}

// Restore makes a session from a checkpoint. The session has no agent attached, and is not paused.
func (c *Client) Restore(ctx context.Context, name string, checkpoint Checkpoint) (*Session, error) {
	whole, err := checkpoint.encode()
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	call, err := c.stub.RestoreSession(ctx)
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	err = sendChunks(whole, func(chunk *wire.Chunk) error {
		return call.Send(&wire.RestoreSessionRequest{Name: name, Checkpoint: chunk})
	})
	if err == nil || errors.Is(err, io.EOF) { // EOF means that the call has ended, and its reply tells why.
		_, err = call.CloseAndRecv()
	}
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	return c.Session(name), nil
}

// ReadCheckpoint reads a file that any client or the program `spikeloop` wrote. It returns
// [ErrFileFormat] if the file is damaged, of another kind, or newer than this package.
func ReadCheckpoint(path string) (Checkpoint, error) {
	payload, err := readSingleBlock(path, "checkpoint")
	if err != nil {
		return Checkpoint{}, err
	}
	checkpoint, ok := decodeCheckpoint(payload)
	if !ok {
		return Checkpoint{}, damaged(path, "its block is not a checkpoint")
	}
	return checkpoint, nil
}

// WriteFile writes the checkpoint to a file. An existing file is replaced only once the new one is
// complete.
func (c Checkpoint) WriteFile(path string) error {
	payload, err := c.encode()
	if err != nil {
		return err
	}
	return writeSingleBlock(path, "checkpoint", payload)
}

func (c Checkpoint) encode() ([]byte, error) {
	if len(c.Session) == 0 {
		return nil, ErrInvalidArgument.withf("the checkpoint holds no session")
	}
	message := &wire.Checkpoint{Session: c.Session, Agent: c.Agent, Config: c.Config}
	if err := checkSize("the checkpoint", proto.Size(message)); err != nil {
		return nil, err
	}
	whole, err := proto.Marshal(message)
	if err != nil {
		return nil, ErrInvalidArgument.withf("a checkpoint's config must be UTF-8 (%v)", err)
	}
	return whole, nil
}

func decodeCheckpoint(whole []byte) (checkpoint Checkpoint, ok bool) {
	var message wire.Checkpoint
	ok = proto.Unmarshal(whole, &message) == nil && len(message.Session) > 0
	return Checkpoint{message.Session, message.Agent, message.Config}, ok
}
