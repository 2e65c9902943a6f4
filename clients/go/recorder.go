package spikeloop

import (
	"context"
	"os"
	"sync/atomic"

	"spikeloop/internal/draft"
	wire "spikeloop/spikeloopv1"
)

// RecordOptions tell [Session.Record] what to do with a session that outruns its recorder.
type RecordOptions struct {
	// If the recorder falls 64 MiB behind the session, the recording ends there. With Hold, the
	// session waits for the recorder instead.
	Hold bool
}

// Recorder writes a session's recording to a file, in the background. Goroutines may share it.
type Recorder struct {
	stream *conversation[wire.RecordRequest, wire.Chunk]
	file   *draft.File
	stop   atomic.Bool
	done   chan struct{}
	err    error // It is set before done is closed.
}

// Record writes every spike and event from now on to a file, until the recorder is closed or the
// session ends. It returns once the recording has begun, and the context covers only that. Until
// then, an old file at the path is untouched.
func (s *Session) Record(ctx context.Context, path string, options RecordOptions) (*Recorder, error) {
	file, err := draft.Open(path)
	if err != nil {
		return nil, err
	}
	stream := newConversation[wire.RecordRequest, wire.Chunk](s.client, wire.Spikeloop_Record_FullMethodName)
	r := &Recorder{stream: stream, file: file, done: make(chan struct{})}
	// In this order, so that a refusal or a full disk leaves an older file alone.
	ended := false
	if err = checkWritable(path); err == nil {
		ended, err = r.writeChunk(ctx, &wire.RecordRequest{Session: s.name, HoldSession: options.Hold})
	}
	if err == nil {
		err = file.Publish()
	}
	if err != nil {
		stream.cancel()
		file.Close()
		return nil, err
	}
	go r.writeRest(ended)
	return r, nil
}

// Done is closed when the recording has ended and is on the disk: after [Recorder.Close], when the
// session ends, or after an error.
func (r *Recorder) Done() <-chan struct{} { return r.done }

// Close ends the recording at the present frame. If an error ended it earlier, it returns that error.
func (r *Recorder) Close() error {
	r.stop.Store(true)
	<-r.done
	return r.err
}

func (r *Recorder) writeChunk(ctx context.Context, request *wire.RecordRequest) (last bool, err error) {
	chunk, err := r.stream.exchange(ctx, request)
	if err != nil {
		return false, err
	}
	return chunk.Last, r.file.Append(chunk.Data)
}

func (r *Recorder) writeRest(ended bool) {
	defer close(r.done)
	defer r.file.Close()
	for !ended && r.err == nil {
		ended, r.err = r.writeChunk(context.Background(), &wire.RecordRequest{Stop: r.stop.Load()})
	}
	r.stream.cancel() // A held session must not wait for a recorder that has failed.
	if err := r.file.Publish(); r.err == nil {
		r.err = err
	}
}

// checkWritable refuses to replace a recording that has been made read-only.
func checkWritable(path string) error {
	old, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err == nil {
		return old.Close()
	}
	if os.IsNotExist(err) {
		return nil
	}
	return err
}
