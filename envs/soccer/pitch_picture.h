#pragma once

#include "spikeloop/core/description.h"
#include "spikeloop/envs/soccer/pitch.h"

namespace spikeloop {

/// Draws the field from above, in metres.
std::vector<Shape> DrawPitch(const Pitch& pitch, bool has_goal);

}  // namespace spikeloop
