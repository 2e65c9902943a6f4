// Package spikeloop is the client of a Spikeloop server, which hosts bodies and streams spikes.
//
// A [Client] makes and finds sessions. Through a [Session], anyone swaps the body, adds faults,
// watches and forks. Its one agent steps it through a [Link].
//
// A call whose context ends returns the context's error. Any other failure is an [*Error].
package spikeloop

import (
	"context"
	"errors"
	"io"
	"sync/atomic"

	"google.golang.org/grpc"

	wire "spikeloop/spikeloopv1"
)

// Client is the way to one server. Goroutines may share it.
type Client struct {
	address    string
	tls        bool
	connection *grpc.ClientConn
	stub       wire.SpikeloopClient
	closed     atomic.Bool
}

// NewClient takes HOST:PORT or unix:PATH. The client connects on first use, and again after trouble.
func NewClient(address string, options ClientOptions) (*Client, error) {
	connection, err := dial(address, options)
	if err != nil {
		return nil, err
	}
	return &Client{address: address, tls: options.usesTLS(), connection: connection, stub: wire.NewSpikeloopClient(connection)}, nil
}

// Close ends the client's calls, links and watchers. The sessions stay on the server.
func (c *Client) Close() error {
	if c.closed.Swap(true) {
		return nil
	}
	return c.connection.Close()
}

// Stub returns the generated client on the same connection, with its TLS and token, for the calls
// that this package does not wrap.
func (c *Client) Stub() wire.SpikeloopClient { return c.stub }

// Catalog returns the server's bodies and kinds of fault, with their settings.
func (c *Client) Catalog(ctx context.Context) (Catalog, error) {
	catalog, err := c.stub.GetCatalog(ctx, &wire.GetCatalogRequest{})
	if err != nil {
		return Catalog{}, c.explain(ctx, err)
	}
	return readCatalog(catalog), nil
}

// DescribeBody tells what a body would be like with these settings.
func (c *Client) DescribeBody(ctx context.Context, kind string, settings Settings) (BodyDescription, error) {
	body, err := c.stub.DescribeBody(ctx, &wire.BodySpec{Kind: kind, Settings: settings})
	if err != nil {
		return BodyDescription{}, c.explain(ctx, err)
	}
	return readBody(body), nil
}

// SessionSpec is what a session is made from.
type SessionSpec struct {
	Name     string
	Body     string   // The body's kind, such as "grid".
	Settings Settings // The body's.
	Seed     *uint64  // If nil, the server draws one. Replica k gets Seed + k.
	Replicas int      // 0 means 1.
}

// Seed makes the optional seed of a [SessionSpec] or a [SwapSpec].
func Seed(seed uint64) *uint64 { return &seed }

// CreateSession makes a session, which stays on the server until it is closed.
func (c *Client) CreateSession(ctx context.Context, spec SessionSpec) (*Session, error) {
	replicas, err := narrow("the number of replicas", spec.Replicas)
	if err != nil {
		return nil, err
	}
	_, err = c.stub.CreateSession(ctx, &wire.SessionSpec{
		Name:     spec.Name,
		Body:     &wire.BodySpec{Kind: spec.Body, Settings: spec.Settings},
		Seed:     spec.Seed,
		Replicas: replicas,
	})
	if err != nil {
		return nil, c.explain(ctx, err)
	}
	return c.Session(spec.Name), nil
}

// Session stands for a session that exists already. It asks the server nothing.
func (c *Client) Session(name string) *Session { return &Session{client: c, name: name} }

// ListSessions returns the sessions in the order of their names.
func (c *Client) ListSessions(ctx context.Context) ([]SessionInfo, error) {
	replies, err := c.stub.ListSessions(ctx, &wire.ListSessionsRequest{})
	var sessions []SessionInfo
	for err == nil {
		var info *wire.SessionInfo
		if info, err = replies.Recv(); err == nil {
			sessions = append(sessions, readInfo(info))
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, c.explain(ctx, err)
	}
	return sessions, nil
}
