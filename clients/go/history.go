package spikeloop

import (
	"context"
	"errors"
	"io"
	"math"

	wire "spikeloop/spikeloopv1"
)

// History is a session's past, with the curves and findings of one replica. Each list starts with
// its oldest item.
type History struct {
	Phases          []Phase
	Events          []Event   // The latest 4,096 changes to the session, whichever replica they concern.
	Findings        []Finding // The replica's latest findings.
	DroppedFindings int64     // How many older findings the server no longer has.
}

// Phase is a named stretch of a session's history.
type Phase struct {
	Name    string
	Body    string   // The body's kind.
	Metrics []string // The names of what the body measures. The first is the score.
	Samples []Sample // Up to 513, evenly spaced from the phase's start, except that the last is at its end.
}

// Metric returns a metric's value over the last part of the phase. That part begins at the fraction
// since of the phase, so 0.8 gives the last fifth. The value is NaN if the body measured nothing there.
func (p Phase) Metric(name string, since float64) (float64, error) {
	column, err := indexOf(ErrNotFound, "metric", name, p.Metrics)
	if err != nil {
		return 0, err
	}
	if !(since >= 0 && since <= 1) {
		return 0, ErrInvalidArgument.withf("since must be from 0 to 1, not %v", since)
	}
	if len(p.Samples) == 0 {
		return math.NaN(), nil
	}
	first, last := p.Samples[0], p.Samples[len(p.Samples)-1]
	wanted := float64(first.Tick) + since*float64(last.Tick-first.Tick)
	for _, sample := range p.Samples[:len(p.Samples)-1] {
		if math.Abs(float64(sample.Tick)-wanted) < math.Abs(float64(first.Tick)-wanted) {
			first = sample
		}
	}
	count := last.Counts[column] - first.Counts[column]
	if count <= 0 {
		return math.NaN(), nil
	}
	value := (last.Sums[column] - first.Sums[column]) / count
	if column == 0 { // A short stretch can be credited with work that began before it.
		value = math.Min(value, 1)
	}
	return value, nil
}

// Sample holds running totals at one tick. Between two samples a and b of a phase, the value of
// metric i is (b.Sums[i] - a.Sums[i]) / (b.Counts[i] - a.Counts[i]).
type Sample struct {
	Tick                 int64
	Rewards, Punishments int64 // The numbers of such spikes so far.
	Sums, Counts         []float64
	Surprisal            Surprisal // Not a running total: it covers the frames since the previous sample.
}

// Surprisal sums up the surprisals that an agent reported for a stretch of frames.
type Surprisal struct {
	Frames     int64   // How many of the frames have a surprisal. If none has, all fields are 0.
	Mean, Peak float64 // Their mean and their highest, in nats.
}

// Event is a change to a session. Its Kind tells which of the other fields are set.
type Event struct {
	AppliedEvent
	Kind    EventKind
	Swap    SwapSpec // For EventSwap.
	Fault   Fault    // For EventAddFault.
	FaultID string   // For EventClearFaults. It is empty if all faults were cleared.
	Phase   string   // For EventBeginPhase.
	// For EventTuneAgent and EventEditAgent.
	AgentSettings Settings
	// For an EventEditAgent that set weights, the index of their link in the agent's network.
	WeightsOf *int
	// Why a scheduled event could not be applied. It is empty if the event took effect.
	Skipped string
}

// EventKind tells what an [Event] did.
type EventKind int

// The values of [EventKind].
const (
	EventUnknown EventKind = iota // A kind that a newer server has added.
	EventSwap
	EventAddFault
	EventClearFaults
	EventBeginPhase
	EventTuneAgent
	EventEditAgent
)

func (k EventKind) String() string {
	return nameOf(int(k), "unknown", "swap", "add fault", "clear faults", "begin phase", "tune agent", "edit agent")
}

// History returns the session's phases and events, with the curves and findings of one replica.
func (s *Session) History(ctx context.Context, replica int) (History, error) {
	index, err := toInt32("the replica", replica)
	if err != nil {
		return History{}, err
	}
	items, err := s.client.stub.GetHistory(ctx, &wire.GetHistoryRequest{Session: s.name, Replica: index, WantsFindings: true})
	var history History
	for err == nil {
		var item *wire.HistoryItem
		if item, err = items.Recv(); err == nil {
			history.add(item)
		}
	}
	if !errors.Is(err, io.EOF) {
		return History{}, s.client.explain(ctx, err)
	}
	return history, nil
}

func (h *History) add(from *wire.HistoryItem) {
	switch item := from.Item.(type) {
	case *wire.HistoryItem_Phase:
		phase := item.Phase
		h.Phases = append(h.Phases, Phase{phase.Name, phase.Body, phase.Metrics, convertEach(phase.Samples, readSample)})
	case *wire.HistoryItem_Event:
		h.Events = append(h.Events, readEvent(item.Event))
	case *wire.HistoryItem_Finding:
		h.Findings = append(h.Findings, readFinding(item.Finding))
	case *wire.HistoryItem_DroppedFindings:
		h.DroppedFindings = item.DroppedFindings
	}
}

func readSample(from *wire.Sample) Sample {
	surprisal := Surprisal{from.Surprisal.GetFrames(), from.Surprisal.GetMean(), from.Surprisal.GetPeak()}
	return Sample{from.Tick, from.Rewards, from.Punishments, from.Sums, from.Counts, surprisal}
}

func readEvent(from *wire.AppliedEvent) Event {
	to := Event{AppliedEvent: AppliedEvent{from.Frame, from.Tick, int(from.Epoch)}, Skipped: from.Error}
	switch event := from.Event.GetEvent().(type) {
	case *wire.Event_SwapBody:
		body := event.SwapBody.Body
		to.Kind, to.Swap = EventSwap, SwapSpec{body.GetKind(), body.GetSettings(), event.SwapBody.Seed}
	case *wire.Event_AddFault:
		to.Kind, to.Fault = EventAddFault, readFault(event.AddFault)
	case *wire.Event_ClearFaults:
		to.Kind = EventClearFaults
		if event.ClearFaults.Id != "all" {
			to.FaultID = event.ClearFaults.Id
		}
	case *wire.Event_BeginPhase:
		to.Kind, to.Phase = EventBeginPhase, event.BeginPhase.Name
	case *wire.Event_TuneAgent:
		to.Kind, to.AgentSettings = EventTuneAgent, event.TuneAgent.Settings
	case *wire.Event_EditAgent:
		to.Kind, to.AgentSettings = EventEditAgent, event.EditAgent.Settings
		if weights := event.EditAgent.Weights; weights != nil {
			link := int(weights.Link)
			to.WeightsOf = &link
		}
	}
	return to
}
