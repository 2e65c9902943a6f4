package spikeloop

import (
	"fmt"
	"io"
	"runtime/debug"

	wire "spikeloop/spikeloopv1"
)

// instances answers a server's requests from the instances of a body.
type instances struct {
	newBody     func() (Body, error)
	metrics     []string
	hasSettings bool
	bodies      map[uint64]Body
}

func newInstances(description *wire.BodyDescription, newBody func() (Body, error)) *instances {
	metrics := convertEach(description.Metrics, (*wire.MetricSpec).GetName)
	return &instances{newBody, metrics, len(description.Specs) > 0, map[uint64]Body{}}
}

func (all *instances) answer(request *wire.HostRequest) (answer *wire.HostAnswer, err error) {
	defer catchPanic(&err)
	answer = &wire.HostAnswer{Frames: make([]*wire.HostedFrame, len(request.Steps))}
	for i, step := range request.Steps {
		if answer.Frames[i], err = all.step(step, mostSpikes/len(request.Steps), request.Draw); err != nil {
			return nil, err
		}
	}
	return answer, nil
}

// release closes these instances, even if one fails to, and returns their errors.
func (all *instances) release(numbers []uint64) (failures []error) {
	for _, number := range numbers {
		if err := closeBody(all.bodies[number]); err != nil {
			failures = append(failures, err)
		}
		delete(all.bodies, number)
	}
	return failures
}

func (all *instances) releaseAll() []error {
	var numbers []uint64
	for number := range all.bodies {
		numbers = append(numbers, number)
	}
	return all.release(numbers)
}

func (all *instances) step(step *wire.InstanceStep, most int, draw bool) (*wire.HostedFrame, error) {
	body, err := all.prepare(step, most)
	if err != nil {
		return nil, err
	}
	actuators, err := readLine(step.Actuators, 1)
	if err != nil {
		return nil, err
	}
	saver, saves := body.(StateSaver)
	restores := len(step.State) > 0
	if restores && !(saves && saver.RestoreState(step.State)) {
		return all.startAnew(step, most, draw)
	}
	var given BodyFrame
	if step.Seed != nil && !restores {
		given, err = body.Start(*step.Seed)
	} else {
		given, err = body.Step(actuators[0])
	}
	if err != nil {
		return nil, err
	}
	frame, err := writeFrame(given, all.metrics, most)
	if saves && err == nil {
		frame.State = saver.SaveState()
	}
	if drawer, ok := body.(Drawer); ok && draw && err == nil {
		frame.Shapes, err = writePicture(drawer.Draw())
	}
	return frame, err
}

// startAnew replaces an instance that could not take over its state, and cuts the episode short.
func (all *instances) startAnew(step *wire.InstanceStep, most int, draw bool) (*wire.HostedFrame, error) {
	if failures := all.release([]uint64{step.Instance}); len(failures) > 0 {
		return nil, failures[0]
	}
	step.State = nil
	frame, err := all.step(step, most, draw)
	if err == nil {
		frame.End = wire.EpisodeEnd_EPISODE_END_TRUNCATED
	}
	return frame, err
}

// prepare returns the step's instance, which is made if it is new, and has the step's settings.
func (all *instances) prepare(step *wire.InstanceStep, most int) (Body, error) {
	starts := step.Seed != nil
	if starts {
		made, err := all.newBody()
		if err != nil {
			return nil, err
		}
		if made == nil {
			return nil, ErrInvalidArgument.withf("the function that makes a body has returned nil")
		}
		all.bodies[step.Instance] = made
		if limiter, ok := made.(SpikeLimiter); ok {
			limiter.LimitSpikes(most)
		}
	}
	body, known := all.bodies[step.Instance]
	if !known {
		return nil, errInternal.withf("the server steps an instance that it has not started")
	}
	configurer, ok := body.(Configurer)
	if !ok && all.hasSettings {
		return nil, ErrInvalidArgument.withf("a body with settings must have the method Configure")
	}
	if ok && (starts || len(step.Settings) > 0) {
		return body, configurer.Configure(step.Settings)
	}
	return body, nil
}

func closeBody(body Body) (err error) {
	defer catchPanic(&err)
	if closer, ok := body.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// catchPanic is deferred. The host's goroutine is not the caller's, who could not recover there.
func catchPanic(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}
