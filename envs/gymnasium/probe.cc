#include "spikeloop/envs/gymnasium/probe.h"

#include <algorithm>
#include <cmath>

namespace spikeloop::gymnasium {
namespace {

constexpr std::size_t kMostProbedValues = 4'000'000;  ///< Over all the steps.
/// Actions that change on every step cancel out. So half of them are held for up to this long.
constexpr int kLongestHold = 16;

/// Fills in what the probe saw of one value, whose finite samples these are.
void Measure(std::span<const double> samples, ValueRange& range) {
  if (samples.empty()) return;
  const auto [least, greatest] = std::minmax_element(samples.begin(), samples.end());
  range.mean = range.least = *least;
  range.greatest = *greatest;
  // In this unit and from this origin, no scale overflows a square and no offset drowns a sum.
  const double unit = *greatest / 2 - *least / 2;
  if (unit == 0) return;
  const double middle = *least + unit;
  double sum = 0;
  double squares = 0;
  for (double sample : samples) {
    const double x = (sample - middle) / unit;
    sum += x;
    squares += x * x;
  }
  const auto count = static_cast<double>(samples.size());
  const double mean = sum / count;
  range.mean = middle + mean * unit;
  range.spread = std::sqrt(std::max(squares / count - mean * mean, 0.0)) * unit;
}

}  // namespace

Survey ProbeEnvironment(const Task& task, const std::vector<double>& first, int steps,
                        const TakeStep& step) {
  const ActionCode actions(task.action);
  const std::size_t most = std::min<std::size_t>(steps, kMostProbedValues / first.size());
  std::vector<double> seen = first;
  seen.reserve((most + 1) * first.size());
  Random random;
  std::vector<double> action;
  double rewards = 0;
  Tally returns;
  for (int held = 0; seen.size() <= most * first.size(); --held) {
    if (held == 0) {
      Spikes spikes;
      int channel = 0;
      for (const Port& port : actions.ports())
        spikes.push_back(
            {0, std::exchange(channel, channel + port.size) + random.Below(port.size)});
      actions.Decode(spikes, random, action);
      held = random.Chance(0.5) ? 1 : 1 + random.Below(kLongestHold);
    }
    const Transition& next = step(action);
    seen.insert(seen.end(), next.observation.begin(), next.observation.end());
    rewards += next.reward;
    if (next.end != EpisodeEnd::kNone)
      returns = {returns.sum + std::exchange(rewards, 0), returns.count + 1};
  }

  Survey survey;
  if (returns.count > 0 && std::isfinite(returns.sum))
    survey.random_return = returns.sum / returns.count;
  std::vector<double> samples;
  for (const Part& part : task.observation) {
    for (std::size_t i = 0; i < part.size(); ++i) {
      samples.clear();
      for (std::size_t at = survey.ranges.size(); at < seen.size(); at += first.size()) {
        if (std::isfinite(seen[at])) samples.push_back(seen[at]);
      }
      Measure(samples, survey.ranges.emplace_back(ValueRange{part.low[i], part.high[i]}));
    }
  }
  return survey;
}

}  // namespace spikeloop::gymnasium
