// Tells the bodies that move many joints at once, such as legged robots, from simpler ones.
#pragma once

#include <algorithm>

#include "spikeloop/core/description.h"

namespace spikeloop {

/// Whether there are more than four graded ports. Such a body is only good for something while its
/// ports work together in one of a few patterns, which are called its gaits.
inline bool NeedsGait(const Ports& actuators) {
  constexpr int kFewGradedPorts = 4;
  return std::ranges::count(actuators, true, &Port::graded) > kFewGradedPorts;
}

}  // namespace spikeloop
