package spikeloop

import wire "spikeloop/spikeloopv1"

// narrowing converts numbers to the wire's 32 bits, and keeps the first error.
type narrowing struct{ err error }

func (n *narrowing) int32(what string, value int) int32 {
	narrow, err := toInt32(what, value)
	if n.err == nil {
		n.err = err
	}
	return narrow
}

func writeOffer(from BodyDescription, capacity int) (*wire.HostOffer, error) {
	var narrow narrowing
	writePort := func(port Port) *wire.Port {
		return &wire.Port{Name: port.Name, Size: narrow.int32("a port's size", port.Size)}
	}
	if len(from.Metrics) == 0 {
		from.Metrics = []MetricSpec{{Name: "score"}}
	}
	body := &wire.BodyDescription{
		Kind:        from.Kind,
		Summary:     from.Summary,
		Sensors:     convertEach(from.Sensors, writePort),
		Actuators:   convertEach(from.Actuators, writePort),
		FrameTicks:  narrow.int32("FrameTicks", from.FrameTicks),
		TickSeconds: from.TickSeconds,
		Metrics: convertEach(from.Metrics, func(metric MetricSpec) *wire.MetricSpec {
			return &wire.MetricSpec{Name: metric.Name, Unit: metric.Unit, Help: metric.Help}
		}),
		Specs: convertEach(from.Specs, func(spec SettingSpec) *wire.SettingSpec {
			return &wire.SettingSpec{
				Name: spec.Name, Type: wire.SettingSpec_Type(narrow.int32("a setting's type", int(spec.Type))),
				Unit: spec.Unit, DefaultValue: spec.Default, Min: spec.Min, Max: spec.Max,
				Choices: spec.Choices, Help: spec.Help, Live: spec.Live,
			}
		}),
		PunishmentCost: from.PunishmentCost,
	}
	actuators := convertEach(from.Actuators, func(port Port) string { return port.Name })
	for _, name := range from.ExclusivePorts {
		index, err := indexOf(ErrInvalidArgument, "actuator port", name, actuators)
		if err != nil {
			return nil, err
		}
		body.Actuators[index].Exclusive = true
	}
	for _, name := range from.GradedPorts {
		index, err := indexOf(ErrInvalidArgument, "actuator port", name, actuators)
		if err != nil {
			return nil, err
		}
		body.Actuators[index].Graded = true
	}
	// For a body that saves no state, the server has none to give back.
	offer := &wire.HostOffer{Body: body, Capacity: narrow.int32("the capacity", capacity), SavesState: true}
	return offer, narrow.err
}

// writeFrame takes the names of the body's metrics, and the limit of spikes on one line.
func writeFrame(from BodyFrame, metrics []string, most int) (*wire.HostedFrame, error) {
	var narrow narrowing
	to := &wire.HostedFrame{End: wire.EpisodeEnd(narrow.int32("a frame's End", int(from.End)))}
	for _, line := range []struct {
		name              string
		from              []Spike
		to                **wire.Spikes
		channels, weights bool
	}{
		{"sensor", from.Sensors, &to.Sensors, true, false},
		{"stimulation", from.Stimulation, &to.Stimulation, false, false},
		{"reward", from.Rewards, &to.Rewards, false, true},
		{"punishment", from.Punishments, &to.Punishments, false, true},
	} {
		if len(line.from) > most {
			return nil, ErrResourceExhausted.withf(
				"the frame has %d %s spikes, and the limit is %d", len(line.from), line.name, most)
		}
		columns := &wire.Spikes{}
		*line.to = columns
		for _, spike := range line.from {
			columns.Ticks = append(columns.Ticks, narrow.int32("a spike's tick", spike.Tick))
			if line.channels {
				columns.Channels = append(columns.Channels, narrow.int32("a spike's channel", spike.Channel))
			} else if spike.Channel != 0 {
				return nil, ErrInvalidArgument.withf("a %s spike cannot have the channel %d", line.name, spike.Channel)
			}
			if line.weights {
				columns.Weights = append(columns.Weights, spike.Weight)
			} else if spike.Weight != 0 && spike.Weight != 1 {
				return nil, ErrInvalidArgument.withf("a %s spike cannot have a weight of %v", line.name, spike.Weight)
			}
		}
	}

	if len(from.Metrics) > 0 {
		to.Sums, to.Counts = make([]float64, len(metrics)), make([]float64, len(metrics))
	}
	for name, value := range from.Metrics {
		index, err := indexOf(ErrInvalidArgument, "metric", name, metrics)
		if err != nil {
			return nil, err
		}
		to.Sums[index], to.Counts[index] = value, 1
	}
	return to, narrow.err
}

func writePicture(shapes []Shape) ([]*wire.Shape, error) {
	var narrow narrowing
	picture := convertEach(shapes, func(s Shape) *wire.Shape {
		kind := wire.Shape_Kind(narrow.int32("a shape's kind", int(s.Kind)))
		return &wire.Shape{Kind: kind, X: s.X, Y: s.Y, Width: s.Width, Height: s.Height, Angle: s.Angle, Color: s.Color}
	})
	return picture, narrow.err
}
