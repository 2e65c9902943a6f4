#include "spikeloop/envs/gymnasium/action_code.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop::gymnasium {
namespace {

int Winner(std::span<const int> counts, Random& random) {
  const int most = *std::max_element(counts.begin(), counts.end());
  const auto tied = static_cast<int>(std::count(counts.begin(), counts.end(), most));
  int winner = 0;
  for (int skip = tied > 1 ? random.Below(tied) : 0; counts[winner] != most || skip-- > 0;)
    ++winner;
  return winner;
}

/// From 0 for the first level to 1 for the last.
double MeanLevel(std::span<const int> counts) {
  double sum = 0;
  double spikes = 0;
  for (int level = 0; level < ActionCode::kLevels; ++level) {
    sum += level * counts[level];
    spikes += counts[level];
  }
  return spikes > 0 ? sum / spikes / (ActionCode::kLevels - 1) : 0.5;
}

}  // namespace

ActionCode::ActionCode(const Parts& parts) {
  if (ValueCount(parts) >= limits::kOfferPorts) {
    throw UserError(Refusal::kOverLimit, "the action has {} values, and the limit is {}",
                    ValueCount(parts), limits::kOfferPorts - 1);
  }
  for (const Part& part : parts) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      const double size = part.box ? kLevels : part.high[i] + 1;
      if (channels_ + size > limits::kChannels) {
        throw UserError(Refusal::kOverLimit, "the action has more than the limit of {} choices",
                        limits::kChannels);
      }
      Port& port = AddPort(ports_, part, "action", i);
      port.size = static_cast<int>(size);
      port.exclusive = true;
      port.graded = part.box;
      channels_ += port.size;

      const double smallest = std::clamp(0.0, part.low[i], part.high[i]);
      const double reach = std::max(1.0, std::abs(smallest));
      values_.push_back({part.box, IsBound(part.low[i]) ? part.low[i] : smallest - reach,
                         IsBound(part.high[i]) ? part.high[i] : smallest + reach});
    }
  }
}

void ActionCode::Decode(std::span<const Spike> spikes, Random& random,
                        std::vector<double>& action) const {
  std::vector<int> counts(channels_);
  for (const Spike& spike : spikes) ++counts[spike.channel];
  action.clear();
  std::span<const int> rest = counts;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const std::span<const int> own = rest.first(ports_[i].size);
    rest = rest.subspan(own.size());
    const Value& value = values_[i];
    action.push_back(value.box ? std::lerp(value.low, value.high, MeanLevel(own))
                               : Winner(own, random));
  }
}

}  // namespace spikeloop::gymnasium
