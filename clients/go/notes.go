package spikeloop

import (
	"unicode/utf8"

	wire "spikeloop/spikeloopv1"
)

// Finding is an agent's conclusion that its body has changed. It is only the agent's opinion, and
// its texts are the agent's own. One change may give several findings with the same ticks.
type Finding struct {
	Tick        int64  // The start of the frame in which the agent concluded and responded.
	NoticedTick int64  // The start of the frame in which it noticed the change, from 0 to Tick.
	Kind        string // A kind of fault, or "mended", or "unknown".
	Target      string // What has changed, written as a fault's target is. It may be empty.
	Response    string // What the agent did about it, such as "rewired". It may be empty.
	Replica     int    // The replica whose agent made the finding. In a [Note], the server ignores it.
}

// Note is what an agent has to say about one replica's body in the frame that it is answering. The
// session keeps it in its history. A note changes no spike and no digest.
type Note struct {
	Replica int
	// Minus the logarithm of the probability that the agent had given to the frame's sensor spikes.
	// Leave it nil if the agent did not predict the frame.
	Surprisal *float64
	Findings  []Finding // Up to 16, in the order of their ticks.
}

// Nats makes the optional surprisal of a [Note].
func Nats(surprisal float64) *float64 { return &surprisal }

func writeNotes(notes []Note) ([]*wire.AgentNote, error) {
	var written []*wire.AgentNote
	for _, note := range notes {
		replica, err := toInt32("a note's replica", note.Replica)
		if err != nil {
			return nil, err
		}
		to := &wire.AgentNote{Replica: replica}
		if note.Surprisal != nil {
			surprisal := float32(*note.Surprisal)
			to.Surprisal = &surprisal
		}
		for _, f := range note.Findings {
			// The encoder would end the stream.
			if !utf8.ValidString(f.Kind) || !utf8.ValidString(f.Target) || !utf8.ValidString(f.Response) {
				return nil, ErrInvalidArgument.withf("a finding's texts must be UTF-8")
			}
			to.Findings = append(to.Findings,
				&wire.Finding{Tick: f.Tick, NoticedTick: f.NoticedTick, Kind: f.Kind, Target: f.Target, Response: f.Response})
		}
		written = append(written, to)
	}
	return written, nil
}

// carryOver returns what still holds of some notes once the session is at another frame. A
// surprisal belongs to its own frame, and a crash may have set the session back before a finding.
func carryOver(notes []*wire.AgentNote, to Observation) *wire.AgentNotes {
	carried := &wire.AgentNotes{Frame: to.Frame}
	for _, note := range notes {
		kept := &wire.AgentNote{Replica: note.Replica}
		for _, finding := range note.Findings {
			if finding.Tick <= to.Tick {
				kept.Findings = append(kept.Findings, finding)
			}
		}
		if len(kept.Findings) > 0 {
			carried.Notes = append(carried.Notes, kept)
		}
	}
	return carried
}

func readFinding(from *wire.Finding) Finding {
	return Finding{from.Tick, from.NoticedTick, from.Kind, from.Target, from.Response, int(from.Replica)}
}
