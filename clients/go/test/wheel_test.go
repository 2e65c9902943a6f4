package spikeloop_test

import (
	"strconv"

	"spikeloop"
)

// wheelSpec defines the body of tests/contract/scenario.json, which goes round its list of frames.
type wheelSpec struct {
	Kind               string
	Sensors, Actuators spikeloop.Ports
	FrameTicks         int `json:"frame_ticks"`
	Gain               spikeloop.SettingSpec
	Frames             []struct {
		Sensors              [][2]int
		Stimulation          []int
		Rewards, Punishments [][2]float32
		End                  string
		Score                *float64
	}
}

func (spec *wheelSpec) host(client *spikeloop.Client) *spikeloop.Host {
	gain := spec.Gain
	gain.Name, gain.Type, gain.Live = "gain", spikeloop.SettingNumber, true
	offer := spikeloop.BodyDescription{
		Kind: spec.Kind, Sensors: spec.Sensors, Actuators: spec.Actuators, FrameTicks: spec.FrameTicks,
		Specs: []spikeloop.SettingSpec{gain},
	}
	newWheel := func() (spikeloop.Body, error) { return &wheel{spec: spec}, nil }
	return must(client.Host(ctx, offer, newWheel, spikeloop.HostOptions{}))
}

type wheel struct {
	spec  *wheelSpec
	place uint64
	gain  float64
}

func (w *wheel) Configure(settings spikeloop.Settings) (err error) {
	w.gain, err = strconv.ParseFloat(settings["gain"], 64)
	return err
}

func (w *wheel) Start(seed uint32) (spikeloop.BodyFrame, error) {
	w.place = uint64(seed)
	return w.Step(nil)
}

func (w *wheel) Step(actuators []spikeloop.Spike) (spikeloop.BodyFrame, error) {
	from := w.spec.Frames[w.place%uint64(len(w.spec.Frames))]
	w.place++
	weighted := func(pairs [][2]float32, gain float32) (spikes []spikeloop.Spike) {
		for _, pair := range pairs {
			spikes = append(spikes, spikeloop.Spike{Tick: int(pair[0]), Weight: gain * pair[1]})
		}
		return spikes
	}
	ends := map[string]spikeloop.EpisodeEnd{"terminated": spikeloop.EndTerminated, "truncated": spikeloop.EndTruncated}
	frame := spikeloop.BodyFrame{
		Sensors:     append(action{from.Sensors}.spikes()[0], actuators...),
		Rewards:     weighted(from.Rewards, float32(w.gain)),
		Punishments: weighted(from.Punishments, 1),
		End:         ends[from.End],
	}
	for _, tick := range from.Stimulation {
		frame.Stimulation = append(frame.Stimulation, spikeloop.Spike{Tick: tick})
	}
	if from.Score != nil {
		frame.Metrics = map[string]float64{"score": *from.Score}
	}
	return frame, nil
}
