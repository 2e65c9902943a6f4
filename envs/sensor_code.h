// How the shipped bodies turn their state into spikes.
#pragma once

#include <span>

#include "spikeloop/core/random.h"
#include "spikeloop/core/settings.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

struct SensorCode {
  double sensor_rate = 0.5;
  int sensor_period = 0;
  double stimulation_rate = 0.2;

  void Declare(Fields& fields);

  /// Appends one frame of spikes from the `active` channels. It starts at the body's tick `now`.
  void Sense(std::span<const int> active, Ticks now, int ticks, Random& random, Spikes& out) const;

  /// Appends one frame of stimulation. Its rate rises evenly until `waited`, the ticks without a
  /// reward when the frame starts, reaches `patience`.
  void Stimulate(double waited, double patience, int ticks, Random& random, Spikes& out) const;
};

}  // namespace spikeloop
