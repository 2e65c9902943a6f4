package spikeloop

import (
	"time"

	wire "spikeloop/spikeloopv1"
)

const (
	mostSavedBytes = 512 << 20 // The server's limit for a checkpoint, and so for an agent's state.
	smallestChunk  = 16 << 10
	largestChunk   = 1 << 20
	slowChunk      = 750 * time.Millisecond
)

func checkSize[Size int | uint32](what string, bytes Size) error {
	if bytes > mostSavedBytes {
		return ErrResourceExhausted.withf("%s is too large: the limit is %d MiB", what, mostSavedBytes>>20)
	}
	return nil
}

// sendChunks sends at least one chunk. Each takes about a second at most, however fast the
// connection is, so the server sees that the transfer goes on.
func sendChunks(rest []byte, send func(*wire.Chunk) error) error {
	for size := smallestChunk; size < len(rest); {
		began := time.Now()
		if err := send(&wire.Chunk{Data: rest[:size]}); err != nil {
			return err
		}
		rest = rest[size:]
		if time.Since(began) > slowChunk {
			size /= 2
		} else {
			size += size / 2
		}
		if size < smallestChunk {
			size = smallestChunk
		} else if size > largestChunk {
			size = largestChunk
		}
	}
	return send(&wire.Chunk{Data: rest, Last: true})
}
