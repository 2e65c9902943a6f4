#include "spikeloop/core/spike.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {

void SortByTick(Spikes& spikes) {
  const auto earlier = [](const Spike& a, const Spike& b) { return a.tick < b.tick; };
  auto next = std::is_sorted_until(spikes.begin(), spikes.end(), earlier);
  if (spikes.end() - next > 256) {
    std::stable_sort(spikes.begin(), spikes.end(), earlier);
    return;
  }
  for (; next != spikes.end(); ++next) {
    std::rotate(std::upper_bound(spikes.begin(), next, *next, earlier), next, next + 1);
  }
}

void CheckSpikes(std::span<const Spike> spikes, Line line, int channels, int ticks) {
  const float lightest = IsWeighted(line) ? 0 : 1;
  const float heaviest = IsWeighted(line) ? limits::kWeight : 1;
  const auto weighs_right = [&](const Spike& spike) {
    return spike.weight >= lightest && spike.weight <= heaviest;
  };
  if (AreWithin(spikes, 0, ticks, channels) &&
      std::all_of(spikes.begin(), spikes.end(), weighs_right)) {
    return;
  }
  int previous = 0;
  for (const Spike& spike : spikes) {
    if (spike.channel < 0 || spike.channel >= channels) {
      throw UserError("a spike is on {} channel {}, but the channels are 0 to {}", NameOf(line),
                      spike.channel, channels - 1);
    }
    if (spike.tick < 0 || spike.tick >= ticks) {
      throw UserError("a spike on the {} line is at tick {}, but the frame's ticks are 0 to {}",
                      NameOf(line), spike.tick, ticks - 1);
    }
    if (spike.tick < previous) {
      throw UserError("a spike at tick {} follows one at tick {}; order them by tick", spike.tick,
                      previous);
    }
    if (!weighs_right(spike)) {
      throw UserError("a spike on the {} line has weight {}, outside {} to {}", NameOf(line),
                      spike.weight, lightest, heaviest);
    }
    previous = spike.tick;
  }
}

void CheckFrame(const Frame& frame, int sensors, int ticks) {
  for (Line line : kFrameLines) {
    CheckSpikes(frame[line], line, line == Line::kSensor ? sensors : 1, ticks);
  }
}

}  // namespace spikeloop
