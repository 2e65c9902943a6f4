package spikeloop

import (
	"testing"

	wire "spikeloop/spikeloopv1"
)

func TestAnEditSaysWhoseWeightsItSet(t *testing.T) {
	weightsOf := func(weights *wire.LinkWeights) *int {
		edit := &wire.Event_EditAgent{EditAgent: &wire.EditAgent{Weights: weights}}
		return readEvent(&wire.AppliedEvent{Event: &wire.Event{Event: edit}}).WeightsOf
	}
	if link := weightsOf(&wire.LinkWeights{Link: 2}); link == nil || *link != 2 || weightsOf(nil) != nil {
		t.Errorf("got the links %v and %v, want 2 and none", link, weightsOf(nil))
	}
}
