// Checks everything that a host sends, which may come from any client or from a stored file. An
// offer is a host's description of the body that it can run.
#pragma once

#include "spikeloop/core/session/hosting.h"

namespace spikeloop {

constexpr Range kTickSeconds = {1e-9, 1000};  ///< The ticks that a hosted body may have.
constexpr double kLargestGain = 1e12;         ///< That one frame may add to a metric.

/// Throws UserError unless the description is valid and within the limits. The settings' defaults
/// are left for HostedBody to check.
void CheckOffer(const BodyDescription& offer);

/// Whether a session that was made for one offer can go on with the other. `tick_seconds` only
/// paces real time, and `exclusive` and `graded` are only advice, so these may differ. One offer
/// may also leave out the `punishment_cost` that the other states, but two different costs are two
/// tasks. The session keeps its own description until a swap.
bool IsSameOffer(const BodyDescription& a, const BodyDescription& b);

/// Throws UserError unless the frame fits the body, with at most `capacity` spikes on a line.
void CheckHostedFrame(const HostedFrame& hosted, const BodyDescription& body, std::size_t capacity);

}  // namespace spikeloop
