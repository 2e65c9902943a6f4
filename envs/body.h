// The interface that every body implements. A body is an environment that takes actuator spikes
// from an agent, and answers with sensor, stimulation, reward and punishment spikes.
#pragma once

#include <span>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/io/archive.h"
#include "spikeloop/core/settings.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

/// A body is constructed from its settings struct and a Random, which must be its only source of
/// chance. One thread at a time calls it, but different bodies may step in parallel. The suite in
/// sdk/conformance/body.h checks the contract below.
class Body {
 public:
  Body() = default;
  Body(const Body&) = delete;
  Body& operator=(const Body&) = delete;
  virtual ~Body() = default;

  /// Returns the body's wiring, frame_ticks, tick_seconds and metrics, which must never change.
  /// DescribeBody fills in the other fields.
  virtual BodyDescription Describe() const = 0;

  /// Returns access to the body's own settings struct. Faults change the live settings between
  /// steps, so Step must read them anew each time.
  virtual Fields settings() = 0;

  /// Applies the agent's actuator spikes for one frame, and appends the next frame's spikes to
  /// `frame`, which arrives empty. The actuator spikes have been checked already, and on the first
  /// step there are none.
  virtual void Step(std::span<const Spike> actuators, Frame& frame) = 0;

  /// Returns the running totals of each metric in the description. The counts and the score's sum
  /// must never decrease.
  virtual std::span<const Tally> metrics() const = 0;

  /// Returns a picture of the body's present state.
  virtual std::vector<Shape> Draw() const = 0;

  /// Saves or restores all of the body's state except its settings. A restored body must produce
  /// exactly the spikes that the original would have.
  virtual void Persist(Archive& archive) = 0;
};

/// Saves or restores a body's metrics.
inline void Persist(Archive& archive, std::span<Tally> tallies) {
  for (Tally& tally : tallies) {
    archive.Value(tally.sum, &tally == tallies.data() ? 0 : -1e300, 1e300);
    archive.Value(tally.count, 0, 1e300);
  }
}

}  // namespace spikeloop
