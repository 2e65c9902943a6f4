#include "spikeloop/agents/self_model/inference/actuator_path.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/portable_math.h"

namespace spikeloop::self_model {

ActuatorPath::ActuatorPath(const Anatomy& anatomy, const Explanation& explanation)
    : ticks_(anatomy.ticks),
      wires_(WiresOf(explanation, Line::kActuator, anatomy.actuators)),
      channels_(anatomy.actuators) {
  for (const Flaw& flaw : explanation) {
    if (flaw.line != Line::kActuator) continue;
    certain_ &= flaw.exact() || flaw.kind == FlawKind::kDead || flaw.kind == FlawKind::kStuck;
    centres_ |= flaw.centres;
    for (const int index : flaw.channels) {
      Channel& channel = channels_[index];
      if (flaw.kind == FlawKind::kDead) channel.gain = 0;
      if (flaw.kind == FlawKind::kStuck) channel.stuck = true;
      if (flaw.kind == FlawKind::kDrop && flaw.whole_frames) channel.lapse = flaw.amount;
      if (flaw.kind == FlawKind::kDrop && !flaw.whole_frames) channel.gain = 1 - flaw.amount;
      if (flaw.kind == FlawKind::kNoise) channel.noise = flaw.amount;
      if (flaw.kind == FlawKind::kDelay) channel.delay = static_cast<int>(flaw.amount);
      if (flaw.kind == FlawKind::kJitter) channel.jitter = static_cast<int>(flaw.amount);
    }
  }
  int first = 0;
  for (const Port& port : anatomy.wiring.actuators) {
    const auto lossy = [](const Channel& each) { return each.gain < 1 || each.lapse > 0; };
    if (port.exclusive &&
        std::ranges::any_of(std::span(channels_).subspan(first, port.size), lossy))
      choices_.push_back({first, port.size});
    first += port.size;
  }
  certain_ &= choices_.empty();
  least_lag_ = Flaw::kLongestLag;
  for (const Channel& channel : channels_) {
    least_lag_ = std::min(least_lag_, channel.delay / ticks_);
    most_lag_ = std::max(most_lag_, (channel.delay + channel.jitter + ticks_ - 1) / ticks_);
  }
}

void ActuatorPath::Begin() {
  arrivals_.assign(channels_.size(), {});
  for (std::size_t index = 0; !certain_ && index < channels_.size(); ++index) {
    const double noise = channels_[index].noise;
    if (noise > 0) arrivals_[index] = {noise, noise, portable::Exp(-noise)};
  }
}

void ActuatorPath::Add(const Spikes& sent, int age) {
  for (const Spike& spike : sent) {
    const int index = wires_[spike.channel];
    const Channel& channel = channels_[index];
    const int earliest = spike.tick + channel.delay - age * ticks_;
    const int overlap = std::min(earliest + channel.jitter + 1, ticks_) - std::max(earliest, 0);
    if (overlap <= 0) continue;
    const double chance = channel.gain * overlap / (channel.jitter + 1);
    Arrivals& arrivals = arrivals_[index];
    arrivals.mean += chance;
    arrivals.variance += chance * (1 - chance);
    arrivals.none = arrivals.none < 1e-9 ? 0 : arrivals.none * (1 - chance);
  }
}

void ActuatorPath::Aim(const FrameLog& log, std::int64_t frame) {
  Begin();
  for (int age = least_lag_; age <= most_lag_; ++age) Add(log[frame - 1 - age].sent, age);
}

void ActuatorPath::Aim(const Spikes& sent) {
  Begin();
  Add(sent, least_lag_);
}

bool ActuatorPath::Draw(Random& random, Entries& cause) const {
  cause.clear();
  // A fault that loses whole frames loses them on all its channels together.
  const double luck = certain_ ? 1 : random.Uniform();
  bool dropped = false;
  for (int index = 0; index < std::ssize(channels_); ++index) {
    const auto [mean, variance, none] = arrivals_[index];
    double count = mean;
    dropped |= mean > 0 && luck < channels_[index].lapse;
    if (channels_[index].stuck) {
      count = ticks_;
    } else if (mean == 0 || luck < channels_[index].lapse) {
      continue;
    } else if (variance > 0) {
      if (random.Chance(none)) continue;
      // Above 0, an even distribution with the right mean and variance stands in for the true one.
      const double centre = mean / (1 - none);
      const double spread = std::max((variance + mean * mean) / (1 - none) - centre * centre, 0.0);
      count = std::max(1.0, std::round(centre + std::sqrt(3 * spread) * random.Uniform(-1, 1)));
    }
    cause.push_back({index, static_cast<float>(std::min<double>(count, limits::kSpikesPerFrame))});
  }
  // A body that gets no spike for a choice takes one of the options anyway.
  for (const auto [first, size] : choices_) {
    const auto next = std::ranges::lower_bound(cause, first, {}, &Entry::index);
    if (next == cause.end() || next->index >= first + size)
      cause.insert(next, {first + (centres_ ? size / 2 : random.Below(size)), 1});
  }
  return dropped;
}

}  // namespace spikeloop::self_model
