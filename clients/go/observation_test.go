package spikeloop

// Replies that today's server never gives: those of a newer one, and of a broken one.

import (
	"errors"
	"testing"

	wire "spikeloop/spikeloopv1"
)

func readPair(sensors *wire.Spikes) (Observation, error) {
	return readObservation(&wire.Observation{Sensors: sensors, Ends: []wire.EpisodeEnd{2, 99}}, Observation{Body: &BodyDescription{}})
}

func TestValuesFromANewerServerReadAsUnknown(t *testing.T) {
	got, err := readPair(nil)
	if err != nil || got.Replicas[0].End != EndTruncated || got.Replicas[1].End.String() != "unknown" {
		t.Errorf("got %v and %v", got, err)
	}
}

func TestAppendingToOneReplicasSpikesLeavesTheNextAlone(t *testing.T) {
	got, err := readPair(&wire.Spikes{Ticks: []int32{1, 2}, Counts: []int32{1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	got.Replicas[0].Sensors = append(got.Replicas[0].Sensors, Spike{Tick: 9})
	if spike := got.Replicas[1].Sensors[0]; spike.Tick != 2 {
		t.Errorf("got %v", spike)
	}
}

func TestColumnsThatDoNotFitEachOtherAreNotGuessedAt(t *testing.T) {
	for _, line := range []*wire.Spikes{
		{Counts: []int32{0, 2}, Channels: []int32{3}},
		{Counts: []int32{0, 2}, Weights: []float32{1}},
		{},
		{Counts: []int32{2}},
		{Counts: []int32{1, 2}},
		{Counts: []int32{3, -1}},
	} {
		line.Ticks = []int32{1, 2}
		if _, err := readPair(line); !errors.Is(err, errInternal) {
			t.Errorf("%v gave the error %v", line, err)
		}
	}
	if _, err := readObservation(nil, Observation{}); !errors.Is(err, errInternal) {
		t.Errorf("no frame at all gave the error %v", err)
	}
}
