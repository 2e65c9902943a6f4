package spikeloop_test

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"syscall"
	"testing"

	"spikeloop"
)

// attachWithText attaches an agent whose state is the text that it returns a pointer to.
func attachWithText(session *spikeloop.Session) (*spikeloop.SessionLink, *string) {
	text := "new"
	state := func() ([]byte, error) { return []byte(text), nil }
	return must(session.AttachWithState(ctx, spikeloop.AttachOptions{}, state)), &text
}

func textOf(checkpoint spikeloop.Checkpoint, err error) string {
	return string(must(checkpoint, err).Agent)
}

func randomBytes(size int) []byte {
	state := make([]byte, size)
	must(rand.Read(state))
	return state
}

func TestCheckpointFilesPassBetweenTheClientAndTheProgramAndGoOnAsTheOriginal(t *testing.T) {
	lab, folder := newLab(t), t.TempDir()
	link, _ := attachWithText(lab.session)
	must(lab.session.AddFault(ctx, spikeloop.Fault{Kind: "noise", Target: "sensor"}))
	must(link.Step(ctx, up))
	must(0, must(link.Save(ctx)).WriteFile(folder+"/ours"))
	command(t, "restore", "a", folder+"/ours", "--connect", lab.address)
	command(t, "save", "a", folder+"/theirs", "--connect", lab.address)
	theirs := must(spikeloop.ReadCheckpoint(folder + "/theirs"))
	equal(t, string(theirs.Agent), "new")

	restored := must(lab.client.Restore(ctx, "b", theirs))
	equal(t, must(attach(restored).Step(ctx, up)), must(link.Step(ctx, up)))
	equal(t, must(restored.Info(ctx)).Digests, must(lab.session.Info(ctx)).Digests)
}

func TestTheGoroutineThatStepsMaySaveForkAndDetachWithItsNewestState(t *testing.T) {
	session := newLab(t).session
	link, text := attachWithText(session)
	equal(t, textOf(link.Save(ctx)), "new")
	*text = "changed without a step"
	equal(t, textOf(link.Save(ctx)), *text)
	must(link.Step(ctx, up))
	*text = "forked"
	equal(t, textOf(must(link.Fork(ctx, "copy")).Save(ctx)), "forked")
	*text = "left"
	must(0, link.Detach())
	*text = "too late"
	must(0, link.Detach())
	equal(t, textOf(session.Save(ctx)), "left")
}

func TestASaveThatTheAgentCannotAnswerFailsAndNamesTheRemedy(t *testing.T) {
	session := newLab(t).session
	attachWithText(session)
	fails(t, errorOf(session.Save(ctx)), spikeloop.ErrFailedPrecondition, "within 10 s.* that link's Save or Fork")
}

func TestASteppingAgentGivesItsStateToAnotherGoroutineEvenAfterReconnecting(t *testing.T) {
	lab := newLab(t)
	relay := relayTo(t, lab.address)
	link, text := attachWithText(connect(t, relay.address).Session("s"))
	relay.cut()
	must(link.Step(ctx, up))
	saved := make(chan spikeloop.Checkpoint, 1)
	go func() { saved <- must(lab.session.Save(ctx)) }()
	for len(saved) == 0 {
		*text = fmt.Sprint(link.Observation().Frame)
		must(link.Step(ctx, up))
	}
	checkpoint := <-saved
	shows(t, string(checkpoint.Agent), attach(must(lab.client.Restore(ctx, "copy", checkpoint))).Observation().Frame)
}

func TestAStateOfManyChunksSurvivesABrokenConnectionASaveAndARestore(t *testing.T) {
	lab := newLab(t)
	relay := relayTo(t, lab.address)
	link, state := attach(connect(t, relay.address).Session("s")), randomBytes(9<<20)
	relay.cut()
	must(0, link.SaveState(ctx, state))
	restored := must(lab.client.Restore(ctx, "copy", must(lab.session.Save(ctx))))
	equal(t, bytes.Equal(must(restored.Save(ctx)).Agent, state), true)
	equal(t, must(link.Step(ctx, up)).Frame, 1)
}

func TestTheErrorOfAnAgentsStateReachesTheCallerAndTheLinkGoesOn(t *testing.T) {
	session, broken := newLab(t).session, errors.New("no state today")
	link := must(session.AttachWithState(ctx, spikeloop.AttachOptions{}, func() ([]byte, error) { return nil, broken }))
	fails(t, errorOf(link.Save(ctx)), broken, "")
	equal(t, must(link.Step(ctx, up)).Frame, 1)
	fails(t, link.Detach(), broken, "")
	equal(t, must(session.Info(ctx)).Attached, false)
}

func TestRefusalsOfCheckpointsNameTheirCause(t *testing.T) {
	lab := newLab(t)
	link, _ := attachWithText(lab.session)
	saved, huge := must(link.Save(ctx)), make([]byte, 512<<20+1)
	restore := func(session, agent []byte) error {
		return errorOf(lab.client.Restore(ctx, "copy", spikeloop.Checkpoint{Session: session, Agent: agent}))
	}
	fails(t, errorOf(lab.client.Session("none").Save(ctx)), spikeloop.ErrNotFound, "'none'")
	fails(t, errorOf(lab.client.Restore(ctx, "s", saved)), spikeloop.ErrAlreadyExists, "'s'")
	fails(t, restore(nil, nil), spikeloop.ErrInvalidArgument, "holds no session")
	fails(t, restore([]byte("junk"), nil), spikeloop.ErrInvalidArgument, "damaged")
	fails(t, restore(saved.Session, huge), spikeloop.ErrResourceExhausted, "512 MiB")
	fails(t, link.SaveState(ctx, huge), spikeloop.ErrResourceExhausted, "512 MiB")

	lab.stop(syscall.SIGKILL)
	fails(t, errorOf(link.Save(ctx)), spikeloop.ErrUnavailable, lab.address)
	fails(t, restore(saved.Session, huge[:1<<20]), spikeloop.ErrUnavailable, lab.address)
	equal(t, link.Detach(), nil)
}
