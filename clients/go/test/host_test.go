package spikeloop_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"spikeloop"
)

func toyOffer(kind string, specs ...spikeloop.SettingSpec) spikeloop.BodyDescription {
	return spikeloop.BodyDescription{
		Kind: kind, FrameTicks: 5, Specs: specs,
		Sensors: spikeloop.Ports{{Name: "eye", Size: 2}}, Actuators: spikeloop.Ports{{Name: "hand", Size: 1}},
	}
}

// toy is a body that tells of the calls that it gets.
type toy struct {
	calls   chan string
	step    atomic.Pointer[func() (spikeloop.BodyFrame, error)]
	closing error
}

var toyShape = spikeloop.Shape{Kind: spikeloop.ShapeEllipse, X: 1, Y: 2, Width: 3, Height: 4, Angle: 5, Color: 0xff00ff}

func newToy() *toy { return &toy{calls: make(chan string, 100)} }

func (b *toy) instance() (spikeloop.Body, error)         { return b, nil }
func (b *toy) Start(uint32) (spikeloop.BodyFrame, error) { return spikeloop.BodyFrame{}, nil }
func (b *toy) LimitSpikes(most int)                      { b.calls <- fmt.Sprint(most) }
func (b *toy) Draw() []spikeloop.Shape                   { return []spikeloop.Shape{toyShape} }

func (b *toy) Step([]spikeloop.Spike) (spikeloop.BodyFrame, error) {
	if step := b.step.Load(); step != nil {
		return (*step)()
	}
	return spikeloop.BodyFrame{}, nil
}

func (b *toy) Configure(settings spikeloop.Settings) error {
	b.calls <- "gain=" + settings["gain"]
	return nil
}

func (b *toy) Close() error {
	b.calls <- "closed"
	return b.closing
}

// news returns the calls since it was last asked.
func (b *toy) news() (calls []string) {
	for len(b.calls) > 0 {
		calls = append(calls, <-b.calls)
	}
	return calls
}

func toySession(client *spikeloop.Client, name string, replicas int) *spikeloop.Session {
	return must(client.CreateSession(ctx, spikeloop.SessionSpec{Name: name, Body: "toy", Replicas: replicas}))
}

func TestAHostMakesConfiguresDrawsAndClosesAnInstanceForEachReplica(t *testing.T) {
	client, body := newLab(t).client, newToy()
	gain := spikeloop.SettingSpec{Name: "gain", Type: spikeloop.SettingNumber, Default: "0.5", Max: 9, Live: true}
	host := must(client.Host(ctx, toyOffer("toy", gain), body.instance, spikeloop.HostOptions{}))
	session := toySession(client, "t", 2)
	link := attach(session)
	shows(t, "[65536 gain=0.5 65536 gain=0.5]", body.news())

	must(session.AddFault(ctx, spikeloop.Fault{
		Kind: "setting", Target: "body/gain", Settings: spikeloop.Settings{"value": "3"}, Replica: spikeloop.Replica(1),
	}))
	must(link.Step(ctx, nil, nil))
	shows(t, "[gain=3]", body.news())
	must(0, session.Watch(ctx, spikeloop.WatchOptions{}, func(view spikeloop.View) bool {
		equal(t, view.Shapes, body.Draw())
		return false
	}))

	must(session.Swap(ctx, spikeloop.SwapSpec{Body: "toy"}))
	must(link.Step(ctx, nil, nil))
	shows(t, "[closed closed 65536]", body.news()[:3])
	must(0, host.Close())
	shows(t, "[closed closed]", body.news())
}

func TestAHostReportsABodysErrorOrBadFrameAndGoesOnWithANewInstance(t *testing.T) {
	type frame = spikeloop.BodyFrame
	client, body, reported := newLab(t).client, newToy(), make(chan error, 10)
	report := func(err error) error { reported <- err; return nil }
	must(client.Host(ctx, toyOffer("toy"), body.instance, spikeloop.HostOptions{Capacity: 1, OnError: report}))
	link := attach(toySession(client, "t", 1))
	giving := func(given frame) func() (frame, error) { return func() (frame, error) { return given, nil } }
	for says, step := range map[string]func() (frame, error){
		"^the motor burns$":                    func() (frame, error) { return frame{}, errors.New("the motor burns") },
		"(?s)^panic: smoke\n.*host_test.go":    func() (frame, error) { panic("smoke") },
		"the body 'toy'.* channels are 0 to 1": giving(frame{Sensors: []spikeloop.Spike{{Channel: 2}}}),
		"reward spike cannot have the channel": giving(frame{Rewards: []spikeloop.Spike{{Channel: 1}}}),
		`no metric "luck". Known: score`:       giving(frame{Metrics: map[string]float64{"luck": 1}}),
		"131073 reward spikes":                 giving(frame{Rewards: make([]spikeloop.Spike, 131_073)}),
	} {
		step := step
		body.step.Store(&step)
		body.news()
		shows(t, "truncated [closed 131072 gain=] 1", must(link.Step(ctx, nil)).Replicas[0].End, body.news(), len(reported))
		if err := <-reported; !regexp.MustCompile(says).MatchString(err.Error()) {
			t.Errorf("got the error %v, want one that says %q", err, says)
		}
	}
}

func TestAHostEndsWithTheErrorOfOnErrorAndClosesEveryInstanceEvenIfOneFailsTo(t *testing.T) {
	client, body := newLab(t).client, newToy()
	body.closing = errors.New("stuck")
	options := spikeloop.HostOptions{OnError: func(err error) error { return err }}
	host := must(client.Host(ctx, toyOffer("toy"), body.instance, options))
	session := toySession(client, "t", 2)
	attach(session)
	body.news()
	must(session.Close(ctx))
	<-host.Done()
	shows(t, "stuck [closed closed]", host.Close(), body.news())
	fails(t, errorOf(client.DescribeBody(ctx, "toy", nil)), spikeloop.ErrNotFound, "toy")
}

func TestAHostOffersItsBodyAgainToARestartedServerOrGivesUpInTime(t *testing.T) {
	t.Parallel()
	address, state := "unix:"+socketPath(t, "socket"), t.TempDir()
	lab, body := labAt(t, address, "--state", state), newToy()
	host := func(kind string, retryFor time.Duration) *spikeloop.Host {
		return must(lab.client.Host(ctx, toyOffer(kind), body.instance, spikeloop.HostOptions{RetryFor: retryFor}))
	}
	patient, hasty, waiting := host("toy", 0), host("hasty", 100*time.Millisecond), host("waiting", 0)
	link := attach(toySession(lab.client, "t", 1))
	body.news()
	lab.stop(syscall.SIGTERM)
	<-hasty.Done()
	fails(t, hasty.Close(), spikeloop.ErrUnavailable, "gave up after 100ms")
	shows(t, "<nil> closed", waiting.Close(), <-body.calls)

	serve(t, address, "--state", state)
	equal(t, must(link.Step(ctx, nil)).Replicas[0].End, spikeloop.EndTruncated)
	must(0, lab.client.Close())
	<-patient.Done()
	fails(t, patient.Close(), spikeloop.ErrFailedPrecondition, "client has been closed")
	shows(t, "[131072 gain= closed]", body.news())
}

func TestAHostOutwaitsItsOwnOfferWhichAServerKeepsUntilItMissesTheConnection(t *testing.T) {
	lab := newLab(t)
	relay := relayTo(t, lab.address)
	host := must(connect(t, relay.address).Host(ctx, toyOffer("toy"), newToy().instance, spikeloop.HostOptions{}))
	link := attach(toySession(lab.client, "t", 1))
	relay.cut()
	patient, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	shows(t, "truncated <nil>", must(link.Step(patient, nil)).Replicas[0].End, host.Close())
}

func TestAHostIsRefusedForABadOfferAndKeepsToItsCapacity(t *testing.T) {
	client := newLab(t).client
	host := func(change func(*spikeloop.BodyDescription)) error {
		offer := toyOffer("toy")
		change(&offer)
		return errorOf(client.Host(ctx, offer, newToy().instance, spikeloop.HostOptions{Capacity: 1}))
	}
	invalid := spikeloop.ErrInvalidArgument
	fails(t, host(func(b *spikeloop.BodyDescription) { b.FrameTicks = 0 }), invalid, "frame_ticks is 0")
	fails(t, host(func(b *spikeloop.BodyDescription) { b.Sensors[0].Size = 1<<32 + 1 }), invalid, "size must fit 32 bits")
	fails(t, host(func(b *spikeloop.BodyDescription) { b.ExclusivePorts = []string{"eye"} }), invalid, `no actuator port "eye"`)
	fails(t, errorOf(client.Host(ctx, toyOffer("toy"), nil, spikeloop.HostOptions{})), invalid, "needs a function")

	must(0, host(func(*spikeloop.BodyDescription) {}))
	fails(t, host(func(*spikeloop.BodyDescription) {}), spikeloop.ErrAlreadyExists, "has a host already")
	attach(toySession(client, "first", 1))
	equal(t, must(toySession(client, "second", 1).Info(ctx)).HostStatus, spikeloop.HostBusy)
}

// crowd is a body whose picture is too large for one message.
type crowd struct{ lamp }

func (crowd) Draw() []spikeloop.Shape {
	shapes := make([]spikeloop.Shape, 100_000)
	for i := range shapes {
		shapes[i] = toyShape
	}
	return shapes
}

func TestAHostReportsAnAnswerThatIsTooLargeForOneMessage(t *testing.T) {
	client := newLab(t).client
	options := spikeloop.HostOptions{OnError: func(err error) error { return err }}
	host := must(client.Host(ctx, toyOffer("toy"), func() (spikeloop.Body, error) { return crowd{}, nil }, options))
	go toySession(client, "t", 1).Attach(briefly(t), once)
	select {
	case <-host.Done():
	case <-time.After(20 * time.Second):
	}
	fails(t, host.Close(), spikeloop.ErrResourceExhausted, "")
}

// counter is a body whose reward is the number of its steps.
type counter struct {
	steps  byte
	choosy bool
}

func (b *counter) Start(uint32) (spikeloop.BodyFrame, error) { return spikeloop.BodyFrame{}, nil }
func (b *counter) SaveState() []byte                         { return []byte{b.steps} }

func (b *counter) Step([]spikeloop.Spike) (spikeloop.BodyFrame, error) {
	b.steps++
	return spikeloop.BodyFrame{Rewards: []spikeloop.Spike{{Weight: float32(b.steps)}}}, nil
}

func (b *counter) RestoreState(state []byte) bool {
	b.steps = state[0]
	return !b.choosy
}

func TestAForkTakesOverASavedStateOrElseBeginsAnEpisode(t *testing.T) {
	client := newLab(t).client
	for choosy, wanted := range map[bool]string{false: "[{0 0 2}] false", true: "[] true"} {
		choosy, name := choosy, fmt.Sprint(choosy)
		newBody := func() (spikeloop.Body, error) { return &counter{choosy: choosy}, nil }
		host := must(client.Host(ctx, toyOffer(name), newBody, spikeloop.HostOptions{}))
		session := must(client.CreateSession(ctx, spikeloop.SessionSpec{Name: name, Body: name}))
		must(attach(session).Step(ctx, nil))
		frame := must(attach(must(session.Fork(ctx, name+".fork"))).Step(ctx, nil)).Replicas[0]
		shows(t, wanted, frame.Rewards, frame.End == spikeloop.EndTruncated)
		shows(t, "<nil>", host.Close())
	}
}
