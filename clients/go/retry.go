package spikeloop

import (
	"context"
	"errors"
	"time"

	"google.golang.org/grpc/codes"
)

// retry tries until an attempt is done, or the server has been away for longer than the limit. With
// a limit below 0, it does not try again once the server is away.
func retry(ctx context.Context, limit time.Duration, attempt func() (done bool, err error)) error {
	var lostAt time.Time
	for ctx.Err() == nil {
		done, err := attempt()
		if err == nil && !done {
			lostAt = time.Time{}
			continue
		}
		var lost *Error
		if !errors.As(err, &lost) || lost.Code != codes.Unavailable || limit < 0 {
			return err
		}
		if lostAt.IsZero() {
			lostAt = time.Now()
		}
		away := time.Since(lostAt)
		if away > limit {
			return ErrUnavailable.withf("gave up after %v: %s", limit, lost.Message)
		}
		pause(ctx, firstPause+away)
	}
	return ctx.Err()
}

// pause waits for the given time, but for longestPause at most, and only until the context ends.
func pause(ctx context.Context, length time.Duration) {
	if length > longestPause {
		length = longestPause
	}
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
}
