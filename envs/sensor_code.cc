#include "spikeloop/envs/sensor_code.h"

#include <algorithm>

namespace spikeloop {

void SensorCode::Declare(Fields& fields) {
  fields
      .Number("sensor_rate", sensor_rate, {0, 1}, "per tick",
              "Chance that an active sensor channel fires.")
      .Live();
  fields
      .Integer("sensor_period", sensor_period, {0, 100'000}, "ticks",
               "If above 0, active channels fire with this period instead.")
      .Live();
  fields
      .Number("stimulation_rate", stimulation_rate, {0, 1}, "per tick",
              "Chance of a stimulation spike after the longest wait for a reward.")
      .Live();
}

// Both loops write every candidate and keep those that fire: a branch on a coin toss would cost
// several times the draw.

void SensorCode::Sense(std::span<const int> active, Ticks now, int ticks, Random& random,
                       Spikes& out) const {
  std::size_t count = out.size();
  out.resize(count + active.size() * ticks);
  for (int tick = 0; tick < ticks; ++tick) {
    for (int channel : active) {
      out[count] = {tick, channel};
      count += sensor_period > 0 ? (now + tick) % sensor_period == 0 : random.Chance(sensor_rate);
    }
  }
  out.resize(count);
}

void SensorCode::Stimulate(double waited, double patience, int ticks, Random& random,
                           Spikes& out) const {
  const double slope = stimulation_rate / patience;
  std::size_t count = out.size();
  out.resize(count + ticks);
  for (int tick = 0; tick < ticks; ++tick) {
    out[count] = {tick, 0};
    count += random.Chance(slope * std::min(waited + tick, patience));
  }
  out.resize(count);
}

}  // namespace spikeloop
