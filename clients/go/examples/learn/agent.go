package main

import (
	"math"
	"math/rand"

	"spikeloop"
)

const (
	restingPotential = -1  // An untrained neuron fires in about a quarter of the frames.
	traceDecay       = 0.3 // [per frame]
	punishmentRatio  = 0.2
	idleCost         = 0.1 // [rewards per frame] Without it, standing still would be safe.
)

type synapse struct {
	weight float64
	trace  float64 // How a larger weight would have changed the log-probability of the recent output.
}

// agent knows nothing of its body. It has one stochastic neuron for each actuator, which learns by
// the policy gradient from sensor, reward and punishment spikes.
type agent struct {
	neurons      [][]synapse
	frameTicks   int
	learningRate float64 // With 0 it acts at random.
	random       *rand.Rand
}

func newAgent(body *spikeloop.BodyDescription, seed uint64, learningRate float64) *agent {
	neurons := make([][]synapse, body.Actuators.Count())
	for i := range neurons {
		neurons[i] = make([]synapse, body.Sensors.Count())
	}
	return &agent{neurons, body.FrameTicks, learningRate, rand.New(rand.NewSource(int64(seed)))}
}

// act learns from what the last action brought, and fires.
func (a *agent) act(frame spikeloop.Frame) []spikeloop.Spike {
	a.learn(frame)
	share := 2 / float64(a.frameTicks) // A channel that fires on half its ticks counts as 1.
	var spikes []spikeloop.Spike
	for actuator, synapses := range a.neurons {
		potential := float64(restingPotential)
		for _, spike := range frame.Sensors {
			potential += share * synapses[spike.Channel].weight
		}
		probability := 1 / (1 + math.Exp(-potential))
		surprise := -probability
		if a.random.Float64() < probability {
			surprise++
			spikes = append(spikes, spikeloop.Spike{Tick: a.frameTicks - 1, Channel: actuator})
		}
		for _, spike := range frame.Sensors {
			synapses[spike.Channel].trace += share * surprise
		}
	}
	return spikes
}

func (a *agent) learn(frame spikeloop.Frame) {
	outcome := total(frame.Rewards) - punishmentRatio*total(frame.Punishments) - idleCost
	decay := traceDecay
	if frame.End != spikeloop.EndNone {
		decay = 0
	}
	for _, synapses := range a.neurons {
		for i := range synapses {
			synapses[i].weight += a.learningRate * outcome * synapses[i].trace
			synapses[i].trace *= decay
		}
	}
}

func total(spikes []spikeloop.Spike) (sum float64) {
	for _, spike := range spikes {
		sum += float64(spike.Weight)
	}
	return sum
}
