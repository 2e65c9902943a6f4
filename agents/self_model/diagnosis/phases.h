// Finds sensor delays that are no whole number of frames. They show in the spikes alone: each frame
// that arrives is then a blend of two that the body sent.
#pragma once

#include "spikeloop/agents/self_model/inference/flaw.h"
#include "spikeloop/agents/self_model/inference/frame_log.h"

namespace spikeloop::self_model {

/// Returns a delay of less than a frame for the sensor ports whose spikes, from the frame `first`
/// on, fall on clearly fewer channels at a time once it is undone. It may be empty.
Explanation FindPhase(const Anatomy& anatomy, const FrameLog& log, std::int64_t first);

}  // namespace spikeloop::self_model
