package spikeloop_test

import (
	"context"
	"testing"
	"time"

	"spikeloop"
	wire "spikeloop/spikeloopv1"
)

// hostLamp offers a lamp, whose sensor repeats its actuator.
func hostLamp(client *spikeloop.Client) (leave func()) {
	life, leave := context.WithCancel(ctx)
	call := must(client.Stub().Host(life))
	ports := []*wire.Port{{Name: "light", Size: 1}}
	body := &wire.BodyDescription{
		Kind: "lamp", Sensors: ports, FrameTicks: 5, Metrics: []*wire.MetricSpec{{Name: "score"}},
		Actuators: []*wire.Port{{Name: "switch", Size: 1, Exclusive: true}}, PunishmentCost: new(float64),
	}
	must(0, call.Send(&wire.HostMessage{Message: &wire.HostMessage_Offer{Offer: &wire.HostOffer{Body: body}}}))
	request := must(call.Recv())
	go func() {
		for err := error(nil); err == nil; request, err = call.Recv() {
			answer := &wire.HostAnswer{}
			for _, step := range request.Steps {
				answer.Frames = append(answer.Frames, &wire.HostedFrame{Sensors: step.Actuators})
			}
			_ = call.Send(&wire.HostMessage{Message: &wire.HostMessage_Answer{Answer: answer}})
		}
	}()
	return leave
}

func TestAHostedBodyStepsLikeAnyOtherAndItsSessionShowsWhenTheHostIsAway(t *testing.T) {
	client := newLab(t).client
	leave := hostLamp(client)
	session := must(client.CreateSession(ctx, spikeloop.SessionSpec{Name: "lamp", Body: "lamp"}))
	link := attach(session)
	lit := must(link.Step(ctx, []spikeloop.Spike{{Tick: 3}}))
	shows(t, "true [{3 0 1}] ready", lit.Body.Hosted, lit.Replicas[0].Sensors, must(session.Info(ctx)).HostStatus)

	leave()
	eventually(t, func() bool { return must(session.Info(ctx)).HostStatus == spikeloop.HostAbsent })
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
	leave()
	eventually(t, func() bool { return must(session.Info(ctx)).HostStatus == spikeloop.HostAbsent })
	fails(t, errorOf(session.Attach(ctx, once)), spikeloop.ErrUnavailable, "^spikeloop: session .* host is not connected$")
	fails(t, errorOf(session.Attach(briefly(t), spikeloop.AttachOptions{})), context.DeadlineExceeded, "")

	time.AfterFunc(300*time.Millisecond, func() { hostLamp(client) })
	equal(t, must(attach(session).Step(ctx, nil)).Frame, 1)
}
