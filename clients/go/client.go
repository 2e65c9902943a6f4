// Package spikeloop is the client of a Spikeloop server, which runs environments, called bodies, and
// exchanges spikes with the agents that control them.
//
// A [Client] makes and finds sessions. A session holds one body, or several copies of it that are
// called replicas. Through a [Session], any client can swap the body, add faults, watch, or make a
// copy. One agent at a time attaches to a session, and steps it through a [SessionLink]. Each step
// is one frame, which lasts some ticks of 1 ms each.
//
// A session can be saved as a [Checkpoint] and recorded by a [Recorder]. A [Host] runs a [Body] of
// your own for the server.
//
// A call whose context ends returns the context's error, and a failure of the file system is an
// [*io/fs.PathError]. An error of your own code comes back as it is. Any other failure is an [*Error].
package spikeloop

import (
	"context"
	"errors"
	"io"
	"sync/atomic"

	"google.golang.org/grpc"

	wire "spikeloop/spikeloopv1"
)

// Client is a client of one server. Goroutines may share it.
type Client struct {
	address    string
	tls        bool
	connection *grpc.ClientConn
	stub       wire.SpikeloopClient
	closed     atomic.Bool
}

// NewClient makes a client for the server at HOST:PORT or unix:PATH. The client connects on first
// use, and connects again if the connection breaks.
func NewClient(address string, options ClientOptions) (*Client, error) {
	connection, err := dial(address, options)
	if err != nil {
		return nil, err
	}
	return &Client{address: address, tls: options.usesTLS(), connection: connection, stub: wire.NewSpikeloopClient(connection)}, nil
}

// Close ends the client's calls, session links, watchers, recorders and hosts. The sessions stay on
// the server.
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

// DescribeBody describes the body that these settings would make, without making a session.
func (c *Client) DescribeBody(ctx context.Context, kind string, settings Settings) (BodyDescription, error) {
	body, err := c.stub.DescribeBody(ctx, &wire.BodySpec{Kind: kind, Settings: settings})
	if err != nil {
		return BodyDescription{}, c.explain(ctx, err)
	}
	return readBody(body), nil
}

// SessionSpec describes a new session.
type SessionSpec struct {
	Name     string
	Body     string   // The body's kind, such as "grid".
	Settings Settings // The body's settings.
	Seed     *uint64  // If this is nil, the server draws a seed. Replica k gets Seed + k.
	Replicas int      // How many copies of the body run side by side. 0 means 1.
}

// Seed makes the optional seed of a [SessionSpec] or a [SwapSpec].
func Seed(seed uint64) *uint64 { return &seed }

// CreateSession makes a session, which stays on the server until it is closed.
func (c *Client) CreateSession(ctx context.Context, spec SessionSpec) (*Session, error) {
	replicas, err := toInt32("the number of replicas", spec.Replicas)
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

// Session returns a handle to an existing session. It does not check that the session exists.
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
