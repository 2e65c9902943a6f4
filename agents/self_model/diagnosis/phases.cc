#include "spikeloop/agents/self_model/diagnosis/phases.h"

#include "spikeloop/agents/self_model/model/census.h"

namespace spikeloop::self_model {
namespace {

constexpr int kMostPhases = 40;
/// A delay must raise the purity by this many standard errors. Half as many are enough for a port
/// to share in it.
constexpr double kPhaseErrors = 4;

/// For each port and each frame, the chance that two of its spikes are on the same channel.
using Purities = std::vector<std::vector<double>>;

Purities PuritiesAt(const Anatomy& anatomy, const FrameLog& log, std::int64_t first, int phase) {
  Purities purities(anatomy.ports.size());
  std::vector<int> counts;
  for (std::int64_t frame = first; frame + 1 < log.end(); ++frame) {
    counts.assign(anatomy.sensors, 0);
    for (const Spike& spike : log[frame].sensors)
      counts[spike.channel] += spike.tick >= phase ? 1 : 0;
    for (const Spike& spike : log[frame + 1].sensors)
      counts[spike.channel] += spike.tick < phase ? 1 : 0;
    for (std::size_t port = 0; port < purities.size(); ++port) {
      double total = 0;
      double squares = 0;
      for (const double count :
           std::span(counts).subspan(anatomy.ports[port].channel, anatomy.ports[port].size)) {
        total += count;
        squares += count * count;
      }
      purities[port].push_back(total > 0 ? squares / (total * total) : 1);
    }
  }
  return purities;
}

/// Returns the rise in purity over these ports, in standard errors.
double RiseOf(const Purities& shifted, const Purities& plain, std::span<const int> ports,
              double* mean) {
  Moments rise;
  for (const int port : ports) {
    for (std::size_t frame = 0; frame < plain[port].size(); ++frame)
      rise.Add(shifted[port][frame] - plain[port][frame]);
  }
  if (mean != nullptr) *mean = rise.mean;
  return rise.mean * std::sqrt(rise.count / (rise.variance + 1e-9));
}

}  // namespace

Explanation FindPhase(const Anatomy& anatomy, const FrameLog& log, std::int64_t first) {
  const std::vector<int> ports = ChannelRange(0, static_cast<int>(anatomy.ports.size()));
  const Purities plain = PuritiesAt(anatomy, log, first, 0);
  // A port that is not late loses purity at every phase, and so has no say in the choice.
  std::vector<double> votes(anatomy.ticks);
  for (int phase = 1; phase < anatomy.ticks; phase += 1 + anatomy.ticks / (kMostPhases + 1)) {
    const Purities shifted = PuritiesAt(anatomy, log, first, phase);
    for (const int& port : ports) {
      double rise = 0;
      RiseOf(shifted, plain, {&port, 1}, &rise);
      votes[phase] += std::max(rise, 0.0);
    }
  }
  const auto phase = static_cast<int>(std::ranges::max_element(votes) - votes.begin());
  if (phase == 0) return {};

  const Purities shifted = PuritiesAt(anatomy, log, first, phase);
  std::vector<int> late;
  bool punctual = false;
  for (const int& port : ports) {
    const double rise = RiseOf(shifted, plain, {&port, 1}, nullptr);
    punctual |= rise < -kPhaseErrors / 2;
    if (rise > kPhaseErrors / 2) late.push_back(port);
  }
  if (!punctual) late = ports;
  if (RiseOf(shifted, plain, late, nullptr) < kPhaseErrors) return {};
  Flaw flaw{.kind = FlawKind::kDelay, .amount = static_cast<double>(phase)};
  for (int channel = 0; channel < anatomy.sensors; ++channel) {
    if (std::ranges::binary_search(late, anatomy.port_of[channel]))
      flaw.channels.push_back(channel);
  }
  return {flaw};
}

}  // namespace spikeloop::self_model
