#include "spikeloop/envs/even_spikes.h"

#include <algorithm>
#include <cmath>

namespace spikeloop {

void EvenSpikes::AddPlace(int first, int channels, double place) {
  const double position = (std::clamp(place, -1.0, 1.0) + 1) / 2 * (channels - 1);
  const int lower = std::min(static_cast<int>(position), channels - 2);
  const auto upper_spikes = static_cast<int>(std::lround((position - lower) * ticks_));
  Add(first + lower, ticks_ - upper_spikes);
  Add(first + lower + 1, upper_spikes);
}

// Every candidate is written and those that fire are kept, which is quicker than a branch that
// cannot be predicted.
void EvenSpikes::Write(Spikes& spikes) {
  spikes.resize(total_ + 1);
  Spike* next = spikes.data();
  const int ticks = ticks_;
  for (int tick = 0; tick < ticks; ++tick) {
    for (Active& each : active_) {
      each.charge += each.count;
      const int fires = each.charge >= ticks ? 1 : 0;
      each.charge -= fires * ticks;
      *next = {tick, each.channel};
      next += fires;
    }
  }
  spikes.resize(next - spikes.data());
}

}  // namespace spikeloop
