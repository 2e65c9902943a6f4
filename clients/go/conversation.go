package spikeloop

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc"
)

// conversation is a stream in which each message gets one reply, as in the calls Attach, Host and
// Record. It outlives the contexts of its exchanges, though one that ends in the middle of an
// exchange breaks it.
type conversation[Request, Reply any] struct {
	client *Client
	method string
	life   context.Context
	cancel context.CancelFunc
	call   grpc.ClientStream // Started by the first exchange.
}

func newConversation[Request, Reply any](client *Client, method string) *conversation[Request, Reply] {
	life, cancel := context.WithCancel(context.Background())
	return &conversation[Request, Reply]{client: client, method: method, life: life, cancel: cancel}
}

func (c *conversation[_, _]) broken() bool { return c.life.Err() != nil }

func (c *conversation[Request, Reply]) exchange(ctx context.Context, message *Request) (*Reply, error) {
	defer onDone(ctx.Done(), c.cancel)()
	reply := new(Reply)
	if err := c.sendAndReceive(message, reply); err != nil {
		c.cancel()
		return nil, c.client.explain(ctx, err)
	}
	return reply, nil
}

func (c *conversation[Request, Reply]) sendAndReceive(message *Request, reply *Reply) (err error) {
	if c.call == nil {
		both := &grpc.StreamDesc{ClientStreams: true, ServerStreams: true}
		if c.call, err = c.client.connection.NewStream(c.life, both, c.method); err != nil {
			return err
		}
	}
	// EOF means that the stream has ended, and RecvMsg tells why.
	if err := c.call.SendMsg(message); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	return c.call.RecvMsg(reply)
}

// end waits for the server to let go, so that the next agent or host finds its place free.
func (c *conversation[_, Reply]) end() {
	defer c.cancel()
	if c.broken() || c.call.CloseSend() != nil {
		return
	}
	defer time.AfterFunc(silenceLimit, c.cancel).Stop()
	_ = c.call.RecvMsg(new(Reply)) // However the stream ends, the client has left.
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
