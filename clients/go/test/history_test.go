package spikeloop_test

import (
	"testing"

	"spikeloop"
)

func TestAHistoryHasThePhasesWithTheirTotalsAndEachKindOfEvent(t *testing.T) {
	session := newLab(t).session
	link := attach(session)
	opposed := []spikeloop.Spike{{Channel: 0}, {Channel: 1}}
	punishments := len(must(link.Step(ctx, opposed)).Replicas[0].Punishments)
	began := must(session.BeginPhase(ctx, "broken"))
	added := must(session.AddFault(ctx, spikeloop.Fault{Kind: "dead", Target: "actuator/left", Replica: spikeloop.Replica(0)}))
	must(link.Step(ctx, nil))
	cleared := must(session.ClearFault(ctx, added.Fault.ID))
	must(session.ClearFault(ctx, "all"))
	must(session.TuneAgent(ctx, spikeloop.Settings{"frozen": "true"}))
	must(session.Swap(ctx, spikeloop.SwapSpec{Body: "soccer", Seed: spikeloop.Seed(3)}))

	history := must(session.History(ctx, 0))
	equal(t, history.Events[:5], []spikeloop.Event{
		{AppliedEvent: began, Kind: spikeloop.EventBeginPhase, Phase: "broken"},
		{AppliedEvent: began, Kind: spikeloop.EventAddFault, Fault: added.Fault},
		{AppliedEvent: cleared, Kind: spikeloop.EventClearFaults, FaultID: "f1"},
		{AppliedEvent: cleared, Kind: spikeloop.EventClearFaults},
		{AppliedEvent: cleared, Kind: spikeloop.EventTuneAgent, AgentSettings: spikeloop.Settings{"frozen": "true"}},
	})
	swap := history.Events[5]
	shows(t, "swap soccer 3 1", swap.Kind, swap.Swap.Body, *swap.Swap.Seed, swap.Epoch)

	first := history.Phases[0]
	last := first.Samples[len(first.Samples)-1]
	shows(t, "grid broken soccer score", first.Body, history.Phases[1].Name, history.Phases[2].Body, first.Metrics[0])
	equal(t, []int64{last.Tick, last.Punishments, int64(len(last.Sums))}, []int64{began.Tick, 1, int64(len(first.Metrics))})
	shows(t, "1 {0 0 0}", punishments, last.Surprisal)
	fails(t, errorOf(session.History(ctx, 1)), spikeloop.ErrNotFound, "replica 1")
}

func TestAMetricsValueCoversTheChosenPartOfAPhase(t *testing.T) {
	phase := spikeloop.Phase{Metrics: []string{"score", "speed", "idle"}}
	for i, sum := range []float64{0, 0, 1, 4} {
		count := float64(2 * i)
		phase.Samples = append(phase.Samples,
			spikeloop.Sample{Tick: int64(100 + 10*i), Sums: []float64{sum, sum, 0}, Counts: []float64{count, count, 0}})
	}
	equal(t, must(phase.Metric("score", 0)), 4.0/6)
	shows(t, "1 1.5 NaN", must(phase.Metric("score", 1)), must(phase.Metric("speed", 0.7)), must(phase.Metric("idle", 0)))
	fails(t, errorOf(phase.Metric("luck", 0)), spikeloop.ErrNotFound, `"luck". Known: score, speed, idle`)
	fails(t, errorOf(phase.Metric("score", 80)), spikeloop.ErrInvalidArgument, "from 0 to 1")
}
