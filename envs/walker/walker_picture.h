#pragma once

#include "spikeloop/core/description.h"
#include "spikeloop/envs/walker/anatomy.h"

namespace spikeloop::walker {

/// Draws the robot from its right side, in metres, with an outline that follows it. A damaged part
/// is red, and what a leg has lost is pale.
std::vector<Shape> DrawWalker(const Posture& posture, const Condition& condition);

}  // namespace spikeloop::walker
