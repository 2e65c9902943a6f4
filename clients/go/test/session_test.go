package spikeloop_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"spikeloop"
)

func TestTheCatalogAndDescriptionsArriveWhole(t *testing.T) {
	client := newLab(t).client
	catalog := must(client.Catalog(ctx))
	grid := must(client.DescribeBody(ctx, "grid", nil))
	equal(t, catalog.Bodies[0], grid)
	shows(t, "20 0.001 score 3 false", grid.FrameTicks, grid.TickSeconds, grid.Metrics[0].Name, grid.Settings["size"], grid.Hosted)
	shows(t, "{size integer cells 3 2 100 [] Side of the square, if there is no map. false}", grid.Specs[0])
	drop := catalog.FaultKinds[2]
	shows(t, "drop choice [spike frame] share", drop.Name, drop.Specs[1].Type, drop.Specs[1].Choices, catalog.CommonFaultSpecs[0].Name)
}

func TestChannelsAreFoundByName(t *testing.T) {
	grid := must(newLab(t).client.DescribeBody(ctx, "grid", spikeloop.Settings{"size": "10"}))
	shows(t, "200 103 [left right up down]", grid.Sensors.Count(), must(grid.Sensors.Channel("resource/3")), grid.Actuators.Names())
	fails(t, errorOf(grid.Sensors.Channel("agent")), spikeloop.ErrNotFound, "Known: agent/0-99, resource/0-99")
}

func TestSeedsKeepAll64BitsAndZeroIsASeed(t *testing.T) {
	client := newLab(t).client
	for _, seed := range []uint64{0, 1<<53 + 1, math.MaxUint64} {
		spec := spikeloop.SessionSpec{Name: fmt.Sprint("s", seed), Body: "grid", Seed: spikeloop.Seed(seed)}
		session := must(client.CreateSession(ctx, spec))
		equal(t, must(session.Info(ctx)).Seed, seed)
		equal(t, attach(session).Seed(), seed)
	}
	for _, name := range []string{"b", "a"} {
		must(client.CreateSession(ctx, spikeloop.SessionSpec{Name: name, Body: "grid"}))
	}
	all := must(client.ListSessions(ctx))
	shows(t, "6 a b false", len(all), all[0].Name, all[1].Name, all[0].Seed == all[1].Seed)
}

func TestEachRefusalHasItsOwnErrorAndChangesNothing(t *testing.T) {
	lab := newLab(t)
	attach(lab.session)
	before := must(lab.client.ListSessions(ctx))
	create := func(name, body string, replicas int) error {
		return errorOf(lab.client.CreateSession(ctx, spikeloop.SessionSpec{Name: name, Body: body, Replicas: replicas}))
	}
	fails(t, create("s", "grid", 1), spikeloop.ErrAlreadyExists, "'s'")
	fails(t, create("t", "gird", 1), spikeloop.ErrNotFound, "grid, soccer")
	fails(t, create("t", "grid", 5000), spikeloop.ErrResourceExhausted, "1024")
	fails(t, errorOf(lab.session.Attach(ctx, spikeloop.AttachOptions{})), spikeloop.ErrFailedPrecondition, "has an agent")

	far := spikeloop.Fault{Kind: "dead", Target: "sensor", Replica: spikeloop.Replica(1 << 32)}
	for says, err := range map[string]error{
		"replicas must fit 32 bits": create("t", "grid", 1<<32+2),
		"must be UTF-8":             create("t", "gr\xefd", 1),
		"names and settings":        errorOf(lab.client.Session("\xff").Attach(ctx, spikeloop.AttachOptions{})),
		"replica must fit 32 bits":  errorOf(lab.session.AddFault(ctx, far)),
		"id cannot be empty":        errorOf(lab.session.ClearFault(ctx, "")),
		"real time runs at":         errorOf(lab.session.SetRealTime(ctx, math.NaN())),
		"number of steps":           errorOf(lab.session.PauseAfter(ctx, -1)),
		"size":                      errorOf(lab.session.Swap(ctx, spikeloop.SwapSpec{Body: "grid", Settings: spikeloop.Settings{"size": "2.5"}})),
	} {
		fails(t, err, spikeloop.ErrInvalidArgument, says)
	}
	equal(t, must(lab.client.ListSessions(ctx)), before)
}

func TestAFaultActsFromTheFrameThatIsReportedUntilItIsCleared(t *testing.T) {
	session := newLab(t).session
	link := attach(session)
	senses := func() bool { return len(must(link.Step(ctx, nil)).Replicas[0].Sensors) > 0 }
	equal(t, senses(), true)
	added := must(session.AddFault(ctx, spikeloop.Fault{Kind: "drop", Target: "sensor", Settings: spikeloop.Settings{"probability": "1"}}))
	shows(t, "{2 40 0} spike <nil> false", added.AppliedEvent, added.Fault.Settings["per"], added.Fault.Replica, senses())

	must(session.AddFault(ctx, spikeloop.Fault{Kind: "dead", Target: "reward", ID: "mine", Replica: spikeloop.Replica(0)}))
	must(session.ClearFault(ctx, added.Fault.ID))
	left := must(session.Info(ctx)).Faults
	shows(t, "1 mine 0 true", len(left), left[0].ID, *left[0].Replica, senses())
	must(session.ClearFaults(ctx))
	equal(t, len(must(session.Info(ctx)).Faults), 0)
}

func TestASwapAndTheAgentsSettingsReachTheLinkAndStay(t *testing.T) {
	lab := newLab(t)
	link := attach(lab.session)
	seed := spikeloop.Seed(9)
	shows(t, "{1 20 1}", must(lab.session.Swap(ctx, spikeloop.SwapSpec{Body: "soccer", Seed: seed})))
	must(lab.session.TuneAgent(ctx, spikeloop.Settings{"frozen": "true"}))
	must(lab.session.BeginPhase(ctx, "play"))
	twin := attach(must(lab.client.CreateSession(ctx, spikeloop.SessionSpec{Name: "twin", Body: "soccer", Seed: seed})))
	equal(t, must(link.Step(ctx, nil)).Replicas, twin.Observation().Replicas)
	later := must(link.Step(ctx, nil))
	shows(t, "1 soccer map[frozen:true] play", later.Epoch, later.Body.Kind, later.AgentSettings, must(lab.session.Info(ctx)).Phase)
}

func TestAPauseHoldsAStepAndRealTimeDoesNotWaitForOne(t *testing.T) {
	session := newLab(t).session
	link := attach(session)
	equal(t, must(session.Pause(ctx)).Pace, spikeloop.Pace{Paused: true})
	fails(t, errorOf(link.Step(briefly(t), nil)), context.DeadlineExceeded, "")
	must(session.SetRealTime(ctx, 10))
	must(session.PauseAfter(ctx, 6))
	eventually(t, func() bool { return must(session.Info(ctx)).Frames == 7 })
	equal(t, must(link.Step(ctx, nil)).Frame, 6)
	info := must(session.Resume(ctx))
	shows(t, "{false 10} true", info.Pace, info.MissedDeadlines >= 5)
}

func TestAForkGoesOnAsItsOriginalDoesUnlessItIsChanged(t *testing.T) {
	original := newLab(t).session
	same, broken := must(original.Fork(ctx, "same")), must(original.Fork(ctx, "broken"))
	must(broken.AddFault(ctx, spikeloop.Fault{Kind: "noise", Target: "sensor"}))
	play := func(session *spikeloop.Session) string {
		must(attach(session).Step(ctx, up))
		return must(session.Close(ctx)).Digests[0]
	}
	digest := play(original)
	shows(t, "true false", play(same) == digest, play(broken) == digest)
}
