package spikeloop_test

import (
	"bytes"
	"testing"

	"spikeloop"
)

var once = spikeloop.AttachOptions{RetryFor: -1}

func TestAnActionMayTakeLongerToSendThanAPingTakesToFail(t *testing.T) {
	relay := slowRelayTo(t, newLab(t).address, 64_000)
	link := must(connect(t, relay.address).Session("s").Attach(ctx, once))
	equal(t, must(link.Step(ctx, make([]spikeloop.Spike, 131_072))).Frame, 1)
}

func TestAFrameMayTakeLongerToArriveThanAPingTakesToFail(t *testing.T) {
	lab := newLab(t)
	must(lab.session.Swap(ctx, spikeloop.SwapSpec{Body: "grid", Settings: spikeloop.Settings{"size": "11", "frame_ticks": "1000"}}))
	must(lab.session.AddFault(ctx, spikeloop.Fault{Kind: "stuck", Target: "sensor/agent"}))
	link := must(connect(t, slowRelayTo(t, lab.address, 100_000).address).Session("s").Attach(ctx, once))
	equal(t, len(link.Observation().Replicas[0].Sensors) >= 121_000, true)
	equal(t, must(lab.session.Info(ctx)).Attached, true)
}

func TestACheckpointMayTakeLongerToArriveThanAPingTakesToFail(t *testing.T) {
	lab, state := newLab(t), randomBytes(1<<20)
	must(0, attach(lab.session).SaveState(ctx, state))
	slow := connect(t, slowRelayTo(t, lab.address, 64_000).address)
	equal(t, bytes.Equal(must(slow.Session("s").Save(ctx)).Agent, state), true)
}

func TestACheckpointMayTakeLongerToSendThanAPingTakesToFail(t *testing.T) {
	lab := newLab(t)
	checkpoint := must(lab.session.Save(ctx))
	checkpoint.Agent = randomBytes(1 << 20)
	slow := connect(t, slowRelayTo(t, lab.address, 64_000).address)
	equal(t, must(must(slow.Restore(ctx, "copy", checkpoint)).Info(ctx)).HasSavedAgent, true)
}
