package spikeloop

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// Error says that the server or this package has refused a call, or that the server is unreachable.
type Error struct {
	Code    codes.Code
	Message string // Names the cause and, where possible, how to correct it.
}

// The kinds of [Error], for [errors.Is].
var (
	// A name, setting, number or spike is malformed.
	ErrInvalidArgument = &Error{codes.InvalidArgument, "invalid argument"}
	// There is no such session, body, channel or fault.
	ErrNotFound = &Error{codes.NotFound, "not found"}
	// The session's name or the fault's id is taken.
	ErrAlreadyExists = &Error{codes.AlreadyExists, "already exists"}
	// The state of the session, the session link or the client forbids the call, or another server has
	// taken the address.
	ErrFailedPrecondition = &Error{codes.FailedPrecondition, "failed precondition"}
	// The request passes one of the server's limits.
	ErrResourceExhausted = &Error{codes.ResourceExhausted, "resource exhausted"}
	// The token is missing or wrong.
	ErrUnauthenticated = &Error{codes.Unauthenticated, "unauthenticated"}
	// The server, or a body's host, cannot be reached now. Trying again may help.
	ErrUnavailable = &Error{codes.Unavailable, "unavailable"}
	// A file is damaged, of another kind, or newer than this package.
	ErrFileFormat = &Error{codes.DataLoss, "bad file format"}

	errInternal = &Error{codes.Internal, "internal"}
)

func (e *Error) Error() string { return "spikeloop: " + e.Message }

// Is reports whether target is an Error with the same code.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && other.Code == e.Code
}

func (e *Error) withf(format string, values ...any) error {
	return &Error{e.Code, fmt.Sprintf(format, values...)}
}

// explain turns the error of a gRPC call into one of this package's.
func (c *Client) explain(ctx context.Context, err error) error {
	code, message := status.Code(err), status.Convert(err).Message()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case code == codes.DeadlineExceeded: // The server may see it pass first.
		return context.DeadlineExceeded
	case c.closed.Load():
		return ErrFailedPrecondition.withf("the client has been closed")
	case code == codes.Internal && strings.Contains(message, "while marshaling"):
		return ErrInvalidArgument.withf("names and settings must be UTF-8 (%s)", message)
	case code == codes.Unavailable && strings.HasPrefix(message, "connection error"):
		return c.explainNoConnection(message)
	case code == codes.Unavailable && isHostAway(message):
		return &Error{code, message}
	// gRPC reports a broken connection in any of these ways.
	case errors.Is(err, io.EOF), code == codes.Unavailable, code == codes.Canceled, code == codes.Unknown,
		code == codes.Internal && strings.Contains(message, "RST_STREAM"):
		return ErrUnavailable.withf("the server at %s is unavailable: %s", c.address, message)
	}
	return &Error{code, message}
}

// explainSaving is explain for a call that needs the agent's state. It names a likely mistake.
func (c *Client) explainSaving(ctx context.Context, err error) error {
	if message := status.Convert(err).Message(); strings.Contains(message, "has not given its state") {
		return ErrFailedPrecondition.withf(
			"%s The goroutine that steps a SessionLink must call that link's Save or Fork", message)
	}
	return c.explain(ctx, err)
}

func (c *Client) explainNoConnection(message string) error {
	problem := "(" + message + ")"
	if _, reason, found := strings.Cut(message, "x509: "); found {
		return ErrUnavailable.withf("the TLS certificate of %s failed verification (%s); it must be for this host "+
			"name, in date, and signed by an authority that the system trusts or that TLSRoots gives",
			c.address, strings.TrimSuffix(reason, `"`))
	} else if strings.Contains(message, "does not look like a TLS handshake") {
		return ErrUnavailable.withf("the server at %s does not use TLS; leave out the TLS options", c.address)
	} else if !c.tls && hungUp.MatchString(message) {
		problem = "without TLS: it hung up at once, as one does that wants TLS"
	}
	return ErrUnavailable.withf(
		"no server answers at %s %s; check the address and the TLS options, or start one with 'spikeloop serve'",
		c.address, problem)
}

var hungUp = regexp.MustCompile("EOF|reset by peer|broken pipe")

// isHostAway knows the server's words for a host that is away. gRPC does not say who gave a status.
func isHostAway(message string) bool { return strings.HasPrefix(message, "session '") }

// toInt32 refuses a number that the wire would wrap. Its range is the server's to judge.
func toInt32(what string, value int) (int32, error) {
	if int(int32(value)) != value {
		return 0, ErrInvalidArgument.withf("%s must fit 32 bits; %d does not", what, value)
	}
	return int32(value), nil
}
