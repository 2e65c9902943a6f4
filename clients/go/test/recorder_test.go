package spikeloop_test

import (
	"io/fs"
	"regexp"
	"syscall"
	"testing"

	"spikeloop"
)

// replays checks and returns what `spikeloop replay` says about a recording.
func replays(t *testing.T, path, says string) string {
	t.Helper()
	said := command(t, "replay", path)
	if !regexp.MustCompile(says).MatchString(said) {
		t.Errorf("the replay said %q, want %q", said, says)
	}
	return said
}

func TestARecordingReplaysWhetherTheRecorderOrTheSessionIsClosed(t *testing.T) {
	session, folder := newLab(t).session, t.TempDir()
	short := must(session.Record(ctx, folder+"/short", spikeloop.RecordOptions{}))
	long := must(session.Record(ctx, folder+"/long", spikeloop.RecordOptions{Hold: true}))
	link := attach(session)
	must(session.AddFault(ctx, spikeloop.Fault{Kind: "noise", Target: "sensor"}))
	for i := 0; i < 9; i++ {
		must(link.Step(ctx, []spikeloop.Spike{{Tick: i, Channel: i % 4}}))
	}
	shows(t, "<nil> <nil>", short.Close(), short.Close())
	must(link.Step(ctx, nil))
	digest := must(session.Close(ctx)).Digests[0]
	<-long.Done()

	replays(t, folder+"/short", "^all 10 frames match, with 1 event.*\n$")
	replays(t, folder+"/long", "^all 11 frames match.*"+digest+"\n$")
	equal(t, long.Close(), nil)
}

func TestARecordingThatCannotBeginLeavesAnOlderFileAlone(t *testing.T) {
	lab, folder := newLab(t), t.TempDir()
	write(folder+"/old", "old")
	var plain spikeloop.RecordOptions
	fails(t, errorOf(lab.client.Session("none").Record(ctx, folder+"/old", plain)), spikeloop.ErrNotFound, "'none'")
	fails(t, errorOf(lab.session.Record(ctx, folder+"/none/new", plain)), fs.ErrNotExist, "/none/new")
	shows(t, "[old] old", namesIn(folder), contents(folder+"/old"))
}

func TestClosingARecorderReportsALostServerAndTheFileReplaysUpToThere(t *testing.T) {
	lab, path := newLab(t), t.TempDir()+"/file"
	recorder := must(lab.session.Record(ctx, path, spikeloop.RecordOptions{}))
	begun := contents(path)
	attach(lab.session)
	eventually(t, func() bool { return contents(path) != begun })
	lab.stop(syscall.SIGKILL)
	fails(t, recorder.Close(), spikeloop.ErrUnavailable, "is unavailable")
	replays(t, path, "(?s)^all 1 frames match.*cut off")
}
