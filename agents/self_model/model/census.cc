#include "spikeloop/agents/self_model/model/census.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {

void Moments::Persist(Archive& archive) {
  archive.Value(count, 0, limits::kTicks);
  archive.Value(mean, -1e15, 1e15);
  archive.Value(variance, 0, 1e30);
}

double Census::SharpnessAt(double usual) const {
  constexpr double kBluntSurprisal = 0.5;  // [nats]
  constexpr double kLargestSharpness = 10;
  if (std::ranges::all_of(ports_, &PortCensus::one_hot)) return 1;
  return std::max(kBluntSurprisal / std::max(usual, kBluntSurprisal / kLargestSharpness), 1.0);
}

void Census::Add(const Anatomy& anatomy, std::span<const int> counts) {
  for (std::size_t index = 0; index < ports_.size(); ++index) {
    const PortPlace& place = anatomy.ports[index];
    int total = 0;
    int second = 0;
    int most = 0;
    bool repeat = false;
    for (int channel = place.channel; channel < place.channel + place.size; ++channel) {
      const int count = counts[channel];
      const int before = std::exchange(last_[channel], count);
      if (count == 0) continue;
      ++active_[channel];
      total += count;
      if (count > most) repeat = count == before;
      second = std::max(second, std::min(count, most));
      most = std::max(most, count);
    }
    PortCensus& port = ports_[index];
    port.total.Add(total);
    port.stray.Add(total - most - second);
    if (total > 0) port.loudness.Add(total);
    if (second > 0) ++port.mixed;
    if (repeat) ++port.repeats;
  }
}

void Census::Persist(Archive& archive) {
  for (PortCensus& port : ports_) {
    for (Moments* moments : {&port.total, &port.loudness, &port.stray}) {
      moments->Persist(archive);
      archive.Require(moments->mean >= 0 && moments->mean <= limits::kSpikesPerFrame);
    }
    archive.Value(port.mixed, 0, limits::kTicks);
    archive.Value(port.repeats, 0, limits::kTicks);
  }
  for (double& frames : active_) archive.Value(frames, 0, limits::kTicks);
  for (int& count : last_) archive.Value(count, 0, limits::kSpikesPerFrame);
}

}  // namespace spikeloop::self_model
