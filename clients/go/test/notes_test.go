package spikeloop_test

import (
	"context"
	"fmt"
	"math"
	"syscall"
	"testing"

	"spikeloop"
)

// crossed is a note with one finding, made in the frame that the link holds.
func crossed(link *spikeloop.SessionLink, surprisal float64) []spikeloop.Note {
	finding := spikeloop.Finding{Tick: link.Observation().Tick, Kind: "permute", Target: "actuator/left,right", Response: "rewired"}
	return []spikeloop.Note{{Surprisal: spikeloop.Nats(surprisal), Findings: []spikeloop.Finding{finding}}}
}

func TestNotesReachTheHistoryOfTheirReplicaAndChangeNoDigest(t *testing.T) {
	client := newLab(t).client
	spec := spikeloop.SessionSpec{Name: "noted", Body: "grid", Replicas: 2, Seed: spikeloop.Seed(1)}
	noted := must(client.CreateSession(ctx, spec))
	silent := must(noted.Fork(ctx, "silent"))
	shows(t, "{0 [] 0 false}", must(noted.LatestNotes(ctx)))

	link, control := attach(noted), attach(silent)
	for _, surprisal := range []float64{1, 7, 1} {
		must(link.StepWithNotes(ctx, []spikeloop.Note{{Surprisal: spikeloop.Nats(surprisal)}}, up, nil))
		must(control.Step(ctx, up, nil))
	}
	dead := spikeloop.Finding{Tick: link.Observation().Tick, NoticedTick: 20, Kind: "dead", Target: "sensor/0-2", Response: "ignored"}
	must(0, link.SendNotes(ctx, spikeloop.Note{Replica: 1, Findings: []spikeloop.Finding{dead}}))
	dead.Replica = 1

	equal(t, link.TakesNotes(), true)
	equal(t, must(noted.LatestNotes(ctx)), spikeloop.LatestNotes{FindingCount: 1, RecentFindings: []spikeloop.Finding{dead}, Surprisal: 1, HasSurprisal: true})
	equal(t, must(noted.History(ctx, 1)).Findings, []spikeloop.Finding{dead})
	equal(t, must(noted.Info(ctx)).Digests, must(silent.Info(ctx)).Digests)
	history := must(noted.History(ctx, 0))
	var frames, sum, peak float64
	for _, sample := range history.Phases[0].Samples {
		frames += float64(sample.Surprisal.Frames)
		sum += float64(sample.Surprisal.Frames) * sample.Surprisal.Mean
		peak = math.Max(peak, sample.Surprisal.Peak)
	}
	shows(t, "3 9 7 []", frames, sum, peak, history.Findings)
}

func TestABadNoteIsRefusedWithItsSpikesAndTheLinkGoesOn(t *testing.T) {
	session := newLab(t).session
	link, reconnections := attachNoting(session)
	for says, note := range map[string]spikeloop.Note{
		"surprisal": {Surprisal: spikeloop.Nats(math.NaN())},
		"tick":      {Findings: []spikeloop.Finding{{Tick: 1e6, Kind: "dead"}}},
		"UTF-8":     {Findings: []spikeloop.Finding{{Kind: "dead", Target: "\xff"}}},
		"replica":   {Replica: math.MaxInt},
	} {
		fails(t, errorOf(link.StepWithNotes(ctx, []spikeloop.Note{note}, up)), spikeloop.ErrInvalidArgument, says)
		fails(t, link.SendNotes(ctx, note), spikeloop.ErrInvalidArgument, says)
	}
	shows(t, "1 0 []", must(link.Step(ctx, up)).Frame, must(session.LatestNotes(ctx)).FindingCount, *reconnections)
	must(0, link.Detach())
	fails(t, link.SendNotes(ctx), spikeloop.ErrFailedPrecondition, "detached")
}

func TestAFindingIsKeptOnceWhateverTheNetworkLoses(t *testing.T) {
	t.Parallel()
	for _, loss := range []struct {
		what     string
		realTime float64
		frames   int64 // That the session makes while the link is cut off.
	}{{requests, 0, 1}, {replies, 0, 2}, {requests, 1, 5}} {
		loss := loss
		t.Run(fmt.Sprint(loss), func(t *testing.T) {
			lab := newLab(t)
			relay := relayTo(t, lab.address)
			link := attach(connect(t, relay.address).Session("s"))
			notes := crossed(link, 2)
			relay.lose(loss.what)
			must(lab.session.SetRealTime(ctx, loss.realTime))
			done := make(chan error)
			go func() { done <- errorOf(link.StepWithNotes(ctx, notes, up)) }()
			eventually(t, func() bool { return relay.hasLost() && must(lab.session.Info(ctx)).Frames >= loss.frames })
			relay.cut()
			must(0, <-done)
			equal(t, must(lab.session.History(ctx, 0)).Findings, notes[0].Findings)
		})
	}
}

func TestNotesSentAfterACancelledStepDoNotMakeItsActionCountTwice(t *testing.T) {
	lab := newLab(t)
	relay := relayTo(t, lab.address)
	link := attach(connect(t, relay.address).Session("s"))
	cancellable, cancel := context.WithCancel(ctx)
	relay.lose(replies)
	step := start(cancellable, link, up)
	eventually(t, func() bool { return must(lab.session.Info(ctx)).Frames == 2 })
	cancel()
	fails(t, errorOf(step()), context.Canceled, "")
	relay.cut()
	must(0, link.SendNotes(ctx, crossed(link, 2)...))
	shows(t, "1 1 2", must(lab.session.LatestNotes(ctx)).FindingCount, must(link.Step(ctx, up)).Frame, must(lab.session.Info(ctx)).Frames)
}

func TestACrashTakesWithItTheFindingsOfTheFramesThatItUndoes(t *testing.T) {
	t.Parallel()
	flags := []string{"--state", t.TempDir(), "--save-every", "1000"}
	lab := labAt(t, "unix:"+socketPath(t, "socket"), flags...)
	link := attach(lab.session)
	lab.stop(syscall.SIGTERM)
	second := serve(t, lab.address, flags...)
	must(link.Step(ctx, up))
	second.stop(syscall.SIGKILL)
	serve(t, lab.address, flags...)
	shows(t, "0 0", must(link.StepWithNotes(ctx, crossed(link, 2), up)).Frame, must(lab.session.LatestNotes(ctx)).FindingCount)
}

func TestAWatcherGetsEachFindingOfItsReplicaOnceUntilTheSessionCloses(t *testing.T) {
	session := must(newLab(t).client.CreateSession(ctx, spikeloop.SessionSpec{Name: "two", Body: "grid", Replicas: 2}))
	link := attach(session)
	var sent, seen []string
	find := func(count int) {
		note := spikeloop.Note{Replica: 1}
		for i := 0; i < count; i++ {
			sent = append(sent, fmt.Sprint("sensor/", len(sent)))
			note.Findings = append(note.Findings, spikeloop.Finding{Tick: link.Observation().Tick, Kind: "dead", Target: sent[len(sent)-1]})
		}
		must(link.StepWithNotes(ctx, append(crossed(link, 2), note), nil, nil))
	}
	find(1)
	options := spikeloop.WatchOptions{Replica: 1, Interval: often}
	shows(t, "<nil>", session.WatchFindings(ctx, options, func(spikeloop.Finding) bool { return false }))
	err := session.WatchFindings(ctx, options, func(finding spikeloop.Finding) bool {
		switch seen = append(seen, finding.Target); len(seen) {
		case 1:
			find(12) // More than a view holds.
		case 13:
			must(session.Close(ctx))
		}
		return true
	})
	shows(t, "<nil>", err)
	equal(t, seen, sent)
	fails(t, session.WatchFindings(ctx, options, nil), spikeloop.ErrNotFound, "'two'")
}
