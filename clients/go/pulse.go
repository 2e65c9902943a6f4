package spikeloop

import (
	"context"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	wire "spikeloop/spikeloopv1"
)

const (
	// A ping may wait too long behind a message of more bytes than this.
	largeMessage = 32 << 10
	// No more than this is ever on its way from the server, ahead of the server's ping.
	window = 64 << 10
)

// slowConnectionOptions keep a connection alive while a large message is under way, on any call.
func slowConnectionOptions() []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithInitialConnWindowSize(window),
		grpc.WithUnaryInterceptor(listenDuringCall),
		grpc.WithStreamInterceptor(listenDuringStream),
	}
}

func isLarge(message any) bool {
	known, ok := message.(proto.Message)
	return ok && proto.Size(known) > largeMessage
}

// listen has the server speak until the context ends: see proto/spikeloop/v1/pulse.proto. Whatever
// makes it fail also reaches the call that it serves, which reports it.
func listen(ctx context.Context, connection *grpc.ClientConn) {
	beats, err := connection.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true}, "/spikeloop.v1.Pulse/Listen")
	if err != nil {
		return
	}
	_ = beats.SendMsg(&wire.Empty{})
	go func() {
		for beats.RecvMsg(&wire.Empty{}) == nil {
		}
	}()
}

func listenDuringCall(ctx context.Context, method string, request, reply any, connection *grpc.ClientConn,
	invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
	if isLarge(request) {
		during, cancel := context.WithCancel(ctx)
		defer cancel()
		listen(during, connection)
	}
	return invoke(ctx, method, request, reply, connection, options...)
}

func listenDuringStream(ctx context.Context, description *grpc.StreamDesc, connection *grpc.ClientConn, method string,
	open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	stream, err := open(ctx, description, connection, method, options...)
	if err != nil {
		return nil, err
	}
	return &listeningStream{ClientStream: stream, connection: connection}, nil
}

// listeningStream listens from its first large message until it ends.
type listeningStream struct {
	grpc.ClientStream
	connection *grpc.ClientConn
	once       sync.Once
}

func (s *listeningStream) SendMsg(message any) error {
	if isLarge(message) {
		s.once.Do(func() { listen(s.Context(), s.connection) })
	}
	return s.ClientStream.SendMsg(message)
}
