#include "spikeloop/core/session/history.h"

#include <algorithm>
#include <cmath>

namespace spikeloop {

const Sample& Phase::SampleAt(double share) const {
  const auto distance = [&](const Sample& sample) {
    return std::abs(static_cast<double>(sample.tick - samples.front().tick) -
                    share * static_cast<double>(ticks()));
  };
  return *std::min_element(samples.begin(), samples.end(), [&](const Sample& a, const Sample& b) {
    return distance(a) < distance(b);
  });
}

std::optional<double> Phase::FinalMetric(std::size_t metric) const {
  const Sample* from = &SampleAt(0.8);
  if (from == &samples.back() && samples.size() > 1) --from;  // A phase of a frame or two.
  return MetricBetween(*from, samples.back(), metric);
}

std::optional<double> MetricBetween(const Sample& from, const Sample& to, std::size_t metric) {
  const double count = to.metrics.at(metric).count - from.metrics.at(metric).count;
  if (count <= 0) return std::nullopt;
  const double value = (to.metrics[metric].sum - from.metrics[metric].sum) / count;
  // A short stretch can be credited with work that began before it.
  return metric == 0 ? std::min(value, 1.0) : value;
}

SurprisalSummary SurprisalBetween(const Sample& from, const Sample& to) {
  SurprisalSummary all;
  for (const Sample* sample = &from + 1; sample <= &to; ++sample) all.Add(sample->surprisal);
  return all;
}

}  // namespace spikeloop
