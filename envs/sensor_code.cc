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

namespace {

/// Appends those of `ticks` × `channels` candidates for which `fires(tick)` holds. It writes each
/// and keeps those that fire: a branch on a coin toss would cost several times the draw.
template <class Fires>
void Fire(std::span<const int> channels, int ticks, Spikes& out, Fires fires) {
  constexpr std::size_t kBatch = 64;
  struct Candidate {
    int tick, channel;
  };
  std::array<Candidate, kBatch> kept;
  std::size_t count = 0;
  const auto flush = [&] {
    out.resize(out.size() + count);
    std::transform(kept.begin(), kept.begin() + count, out.end() - std::ptrdiff_t(count),
                   [](Candidate fired) { return Spike{fired.tick, fired.channel}; });
    count = 0;
  };
  for (int tick = 0; tick < ticks; ++tick) {
    for (int channel : channels) {
      kept[count] = {tick, channel};
      count += fires(tick);
      if (count == kBatch) flush();
    }
  }
  flush();
}

}  // namespace

void SensorCode::Sense(std::span<const int> active, Ticks now, int ticks, Random& random,
                       Spikes& out) const {
  if (sensor_period > 0) {
    Fire(active, ticks, out, [&](int tick) { return (now + tick) % sensor_period == 0; });
    return;
  }
  Random draws = random;  // A local copy stays in a register.
  Fire(active, ticks, out, [&, rate = sensor_rate](int /*tick*/) { return draws.Chance(rate); });
  random = draws;
}

void SensorCode::Stimulate(double waited, double patience, int ticks, Random& random,
                           Spikes& out) const {
  const double slope = stimulation_rate / patience;
  Random draws = random;
  Fire(std::array{0}, ticks, out,
       [&](int tick) { return draws.Chance(slope * std::min(waited + tick, patience)); });
  random = draws;
}

}  // namespace spikeloop
