// The flaws that a diagnosis tries. They are those that show only in how the body moves.
#pragma once

#include "spikeloop/agents/self_model/inference/flaw.h"

namespace spikeloop::self_model {

/// Returns `explanation` with `flaw` in place of any flaw that says something else about the same
/// thing. A flaw without channels only removes that one.
Explanation With(Explanation explanation, const Flaw& flaw);

/// Other wirings of the actuators than that of `explanation`.
std::vector<Flaw> ActuatorCrossings(const Anatomy& anatomy, const Explanation& explanation);
/// Wirings in which one sensor port is rotated or reversed, or exchanged with another.
std::vector<Flaw> PortCrossings(const Anatomy& anatomy, const Explanation& explanation);
/// Wirings in which the whole sensor line is rotated or reversed.
std::vector<Flaw> LineCrossings(const Anatomy& anatomy);

/// Delays of a whole line, of up to `most_frames` frames. Those of the sensors add whole frames
/// to the phase that `explanation` has.
std::vector<Flaw> Delays(const Anatomy& anatomy, Line line, const Explanation& explanation,
                         int most_frames);
/// Delays of single sensor ports.
std::vector<Flaw> PortDelays(const Anatomy& anatomy);
/// Faults of one of the other kinds, on all actuators and on single ports or channels.
std::vector<Flaw> ActuatorFaults(const Anatomy& anatomy, FlawKind kind);

/// Flaws that differ a little from `flaw`, in their amount or their channels.
std::vector<Flaw> Variations(const Anatomy& anatomy, const Flaw& flaw);

}  // namespace spikeloop::self_model
