#include "spikeloop/agents/self_model/inference/sensor_path.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/portable_math.h"

namespace spikeloop::self_model {
namespace {

/// [spikes per frame] Every channel is taken to have this much noise, so that no spike is
/// impossible.
constexpr double kLeastNoise = 1e-4;
/// This much chance is spread over the slots of a port that fires on one channel at a time, so
/// that the particles can leave a wrong track.
constexpr float kSlotDoubt = 0.02F;
/// This much is added to the chance of each slot of another port.
constexpr float kDoubt = 2e-3F;
/// A smaller share of an estimate is left out of a percept.
constexpr float kLeastShare = 0.02F;

void Scale(std::span<float> values, float factor) {
  for (float& value : values) value *= factor;
}

int DrawSlot(std::span<const float> shares, Random& random) {
  auto rest = static_cast<float>(random.Uniform());
  int slot = 0;
  while (slot + 1 < std::ssize(shares) && (rest -= shares[slot]) >= 0) ++slot;
  return slot;
}

}  // namespace

SensorPath::SensorPath(const Anatomy& anatomy, const Explanation& explanation)
    : sources_(anatomy.sensors),
      gains_(anatomy.sensors, 1),
      noises_(anatomy.sensors),
      ports_(anatomy.ports.size()),
      likelihoods_(anatomy.slots()) {
  const std::vector<int> wires = WiresOf(explanation, Line::kSensor, anatomy.sensors);
  for (int channel = 0; channel < anatomy.sensors; ++channel) sources_[wires[channel]] = channel;
  for (const Flaw& flaw : explanation) {
    if (flaw.line != Line::kSensor) continue;
    certain_ &= flaw.exact();
    const auto amount = static_cast<float>(flaw.amount);
    for (const int arrived : flaw.channels) {
      const int channel = sources_[arrived];
      PortFlaws& port = ports_[anatomy.port_of[channel]];
      port.counted |= flaw.counted();
      if (flaw.kind == FlawKind::kDead || flaw.kind == FlawKind::kStuck) gains_[channel] = 0;
      if (flaw.kind == FlawKind::kDrop && flaw.whole_frames) port.lapse = flaw.amount;
      if (flaw.kind == FlawKind::kDrop && !flaw.whole_frames) gains_[channel] *= 1 - amount;
      if (flaw.kind == FlawKind::kGain) gains_[channel] *= amount;
      if (flaw.kind == FlawKind::kNoise) noises_[channel] = amount;
      if (flaw.kind == FlawKind::kDelay) port.delay = static_cast<int>(flaw.amount);
    }
  }
  least_lag_ = Flaw::kLongestLag;
  for (const PortFlaws& port : ports_) {
    least_lag_ = std::min(least_lag_, port.delay / anatomy.ticks);
    lag_ = std::max(lag_, (port.delay + anatomy.ticks - 1) / anatomy.ticks);
  }
}

void SensorPath::Gather(const BodyModel& model, const FrameLog& log, std::int64_t frame) {
  const Anatomy& anatomy = model.anatomy;
  const int ticks = anatomy.ticks;
  counts_.assign(anatomy.sensors, 0);
  for (int age = least_lag_; age <= lag_; ++age) {
    for (const Spike& spike : log[frame + age].sensors) {
      const int channel = sources_[spike.channel];
      const int tick = age * ticks + spike.tick - ports_[anatomy.port_of[channel]].delay;
      if (tick >= 0 && tick < ticks && gains_[channel] > 0) ++counts_[channel];
    }
  }
  for (int index = 0; index < std::ssize(ports_); ++index) {
    PortFlaws& port = ports_[index];
    const std::int64_t arrived = (log.end() - frame) * ticks - port.delay;
    port.exposure =
        static_cast<float>(std::clamp<std::int64_t>(arrived, 0, ticks)) / static_cast<float>(ticks);
    if (!port.plain() && model.census.port(index).one_hot()) RateChannels(model, index);
  }
}

// The active channel's spikes and the noise are taken to be Poisson processes. Each likelihood is
// relative to that of a silent port, and the largest is then scaled to 1.
void SensorPath::RateChannels(const BodyModel& model, int port) {
  const PortPlace& place = model.anatomy.ports[port];
  const PortFlaws& flaws = ports_[port];
  const std::span<float> likelihoods = std::span(likelihoods_).subspan(place.slot, place.size + 1);
  const double loudness = std::max(model.census.port(port).loudness.mean, 1.0);
  bool silent = true;
  for (int i = 0; i < place.size; ++i) {
    const int channel = place.channel + i;
    const double signal = flaws.exposure * gains_[channel] * loudness;
    const double noise = flaws.exposure * noises_[channel] + kLeastNoise;
    const int count = counts_[channel];
    likelihoods[i] =
        static_cast<float>((count > 0 ? count * portable::Log(1 + signal / noise) : 0) - signal);
    silent &= count == 0;
  }
  likelihoods.back() = 0;
  const float most = *std::ranges::max_element(likelihoods);
  const double lapse = silent ? flaws.lapse : 0;
  float last = 1;  // Most channels have the same logarithm as the one before.
  float result = 0;
  for (float& likelihood : likelihoods) {
    const float logarithm = std::max(likelihood - most, -30.0F);
    if (logarithm != std::exchange(last, logarithm))
      result = static_cast<float>(lapse + (1 - lapse) * portable::Exp(logarithm));
    likelihood = result;
  }
}

// A spike counts as far as it is unlikely to be noise. The spikes that are then missing are spread
// over the channels that could have lost them.
void SensorPath::EstimateShares(const BodyModel& model, int port, std::span<const float> chances,
                                std::span<float> shares) const {
  const PortPlace& place = model.anatomy.ports[port];
  const PortFlaws& flaws = ports_[port];
  const auto loudness = static_cast<float>(std::max(model.census.port(port).loudness.mean, 1.0));
  float seen = 0;
  for (int i = 0; i < place.size; ++i) {
    const int channel = place.channel + i;
    const float noise = flaws.exposure * noises_[channel];
    const float signal = flaws.exposure * gains_[channel] * loudness * (chances[i] + kDoubt);
    const float excess = std::max(static_cast<float>(counts_[channel]) - noise, 0.0F);
    const bool clear = excess >= 2.5F * std::sqrt(noise);
    shares[i] = clear ? excess : excess * signal / (signal + noise);
    seen += shares[i];
  }
  const auto loss_of = [&](int i) {
    const float gain = flaws.exposure * gains_[place.channel + i];
    return (seen == 0 && flaws.lapse > 0 ? 1 : std::max(1 - gain, kDoubt)) * (chances[i] + kDoubt);
  };
  shares.back() = seen < loudness / 4 ? chances.back() : 0;
  float losses = shares.back();
  for (int i = 0; i < place.size; ++i) losses += loss_of(i);
  const float missing = std::max(loudness - seen, 0.0F) * std::min(1 / losses, 20.0F);
  for (int i = 0; i < place.size; ++i) shares[i] += missing * loss_of(i);
  shares.back() *= missing;
  Scale(shares, 1 / (seen + missing * losses));
}

float SensorPath::Weigh(const BodyModel& model, const Prediction& prediction, Random* random,
                        std::span<float> shares, Entries& percept) const {
  percept.clear();
  float surprisal = 0;
  for (int index = 0; index < std::ssize(ports_); ++index) {
    const PortPlace& place = model.anatomy.ports[index];
    const std::span<float> own = shares.subspan(place.slot, place.size + 1);
    const auto chances = std::span(prediction.chances).subspan(place.slot, own.size());
    const bool plain = ports_[index].plain();
    const bool weighed = !plain && model.census.port(index).one_hot();
    if (plain) {
      float total = 0;
      for (int i = 0; i < place.size; ++i)
        total += own[i] = static_cast<float>(counts_[place.channel + i]);
      own.back() = total == 0 ? 1 : 0;
      if (total > 0) {
        for (float& share : own) share /= total;
      }
    } else if (weighed) {
      const float doubt = kSlotDoubt / static_cast<float>(own.size());
      float total = 0;
      for (std::size_t i = 0; i < own.size(); ++i)
        total += own[i] = (chances[i] + doubt) * likelihoods_[place.slot + i];
      Scale(own, 1 / total);
      surprisal += std::max(SurprisalAt(total), 0.0F);
    } else {
      EstimateShares(model, index, chances, own);
    }

    const std::size_t first = percept.size();
    if (weighed && random != nullptr) {
      percept.push_back({place.slot + DrawSlot(own, *random), 1});
      continue;
    }
    const float least = plain ? 0 : std::min(kLeastShare, 0.5F / static_cast<float>(own.size()));
    float kept = 0;
    for (int i = 0; i <= place.size; ++i) {
      if (own[i] > least) kept += percept.emplace_back(Entry{place.slot + i, own[i]}).amount;
    }
    const std::span<Entry> added = std::span(percept).subspan(first);
    for (Entry& entry : added) entry.amount = std::min(entry.amount / kept, 1.0F);
    if (!weighed) surprisal += SurprisalAt(added, prediction);
  }
  return surprisal;
}

}  // namespace spikeloop::self_model
