package spikeloop_test

import (
	"context"
	"testing"
	"time"

	"spikeloop"
)

// lamp is a body whose sensor repeats its actuator.
type lamp struct{}

func (lamp) Start(uint32) (spikeloop.BodyFrame, error) { return spikeloop.BodyFrame{}, nil }

func (lamp) Step(actuators []spikeloop.Spike) (spikeloop.BodyFrame, error) {
	return spikeloop.BodyFrame{Sensors: actuators}, nil
}

func hostLamp(client *spikeloop.Client) (leave func() error) {
	offer := spikeloop.BodyDescription{
		Kind: "lamp", FrameTicks: 5, ExclusivePorts: []string{"switch"}, PunishmentCost: new(float64),
		Sensors: spikeloop.Ports{{Name: "light", Size: 1}}, Actuators: spikeloop.Ports{{Name: "switch", Size: 1}},
	}
	newLamp := func() (spikeloop.Body, error) { return lamp{}, nil }
	return must(client.Host(ctx, offer, newLamp, spikeloop.HostOptions{})).Close
}

func TestAHostedBodyStepsLikeAnyOtherAndItsSessionShowsWhenTheHostIsAway(t *testing.T) {
	client := newLab(t).client
	leave := hostLamp(client)
	session := must(client.CreateSession(ctx, spikeloop.SessionSpec{Name: "lamp", Body: "lamp"}))
	link := attach(session)
	lit := must(link.Step(ctx, []spikeloop.Spike{{Tick: 3}}))
	shows(t, "true [{3 0 1}] ready", lit.Body.Hosted, lit.Replicas[0].Sensors, must(session.Info(ctx)).HostStatus)

	must(0, leave())
	equal(t, must(session.Info(ctx)).HostStatus, spikeloop.HostAbsent)
	step := start(ctx, link, nil)
	defer hostLamp(client)()
	back := must(step())
	shows(t, "2 truncated", back.Frame, back.Replicas[0].End)
}

func TestADescriptionHasExclusivePortsAndTellsACostOfZeroFromNone(t *testing.T) {
	client := newLab(t).client
	defer hostLamp(client)()
	lamp := must(client.DescribeBody(ctx, "lamp", nil))
	// A port prints its two fields. A third would break programs that write Port{"switch", 1}.
	shows(t, "[{switch 1}] [switch] 0", lamp.Actuators, lamp.ExclusivePorts, *lamp.PunishmentCost)
	grid := must(client.DescribeBody(ctx, "grid", nil))
	shows(t, "[] <nil>", grid.ExclusivePorts, grid.PunishmentCost)
}

func TestAttachingWaitsForAHostThatLeftBeforeTheFirstFrame(t *testing.T) {
	client := newLab(t).client
	leave := hostLamp(client)
	session := must(client.CreateSession(ctx, spikeloop.SessionSpec{Name: "lamp", Body: "lamp"}))
	must(0, leave())
	equal(t, must(session.Info(ctx)).HostStatus, spikeloop.HostAbsent)
	fails(t, errorOf(session.Attach(ctx, once)), spikeloop.ErrUnavailable, "^spikeloop: session .* host is not connected$")
	fails(t, errorOf(session.Attach(briefly(t), spikeloop.AttachOptions{})), context.DeadlineExceeded, "")

	time.AfterFunc(300*time.Millisecond, func() { hostLamp(client) })
	equal(t, must(attach(session).Step(ctx, nil)).Frame, 1)
}
