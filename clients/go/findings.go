package spikeloop

import (
	"context"
	"errors"

	wire "spikeloop/spikeloopv1"
)

// LatestNotes tells what a session's agents have reported most recently. See [Note].
type LatestNotes struct {
	FindingCount   int64     // How many findings the session has taken so far, over all replicas.
	RecentFindings []Finding // The last 8 of those, oldest first.
	Surprisal      float64   // Replica 0's last surprisal in nats, if HasSurprisal is true.
	HasSurprisal   bool
}

// LatestNotes returns the newest findings and surprisal. [Session.History] has the earlier ones.
func (s *Session) LatestNotes(ctx context.Context) (LatestNotes, error) {
	info, err := s.client.stub.GetSession(ctx, &wire.SessionName{Name: s.name})
	if err != nil {
		return LatestNotes{}, s.client.explain(ctx, err)
	}
	return LatestNotes{info.FindingCount, convertEach(info.RecentFindings, readFinding), info.GetSurprisal(), info.Surprisal != nil}, nil
}

// WatchFindings calls show once with each finding of a replica: first with those that its history
// has, and then with each new one. It looks for new ones at the options' interval, and returns nil
// once show returns false or the session closes.
func (s *Session) WatchFindings(ctx context.Context, options WatchOptions, show func(Finding) bool) error {
	var counted, shown int64 // Over all replicas, and of this one.
	return s.watch(ctx, options, func(view *wire.View) (bool, error) {
		count := view.GetSession().GetFindingCount()
		if count == counted {
			return true, nil
		}
		counted = count
		history, err := s.History(ctx, options.Replica)
		if errors.Is(err, ErrNotFound) {
			return false, nil
		}
		for i, finding := range history.Findings {
			if number := history.DroppedFindings + int64(i); number >= shown {
				shown = number + 1
				if !show(finding) {
					return false, nil
				}
			}
		}
		return true, err
	})
}
