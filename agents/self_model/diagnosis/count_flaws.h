// Finds the faults that change how many spikes the sensors send. They show in the counts alone,
// whatever the body was doing.
#pragma once

#include "spikeloop/agents/self_model/inference/flaw.h"
#include "spikeloop/agents/self_model/inference/frame_log.h"
#include "spikeloop/agents/self_model/model/body_model.h"

namespace spikeloop::self_model {

/// Whether the sensors together have sent as many spikes as usual, from the frame `first` on.
bool HasUsualTotal(const BodyModel& model, const FrameLog& log, std::int64_t first);

/// Compares the logged frames from the number `first` on with the model's census, and returns the
/// dead, stuck, noisy, lossy and amplified sensors. The spikes of channel i are taken to arrive on
/// `wires[i]`.
Explanation FindCountFlaws(const BodyModel& model, const FrameLog& log, std::int64_t first,
                           std::span<const int> wires);

}  // namespace spikeloop::self_model
