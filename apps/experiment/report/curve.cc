#include "spikeloop/experiment/report/curve.h"

#include <fmt/core.h>

#include <algorithm>

#include "spikeloop/core/session/gymnasium_task.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {

std::vector<CurveWindow> WindowsOf(const Phase& phase, int count) {
  std::vector<CurveWindow> windows;
  const Sample* from = &phase.samples.front();
  for (int i = 1; i <= count; ++i) {
    const Sample* to = &phase.SampleAt(static_cast<double>(i) / count);
    if (to != from) windows.push_back({std::exchange(from, to), to});
  }
  return windows;
}

std::optional<std::size_t> ReturnMetricOf(const Phase& phase) {
  const auto found =
      std::find(phase.metrics.begin(), phase.metrics.end(), gymnasium::kReturnMetric);
  if (found == phase.metrics.end()) return std::nullopt;
  return found - phase.metrics.begin();
}

bool CurveShowsReturn(const History& history) {
  return std::ranges::all_of(history.phases,
                             [](const Phase& phase) { return ReturnMetricOf(phase).has_value(); });
}

// No cell needs quoting: the names of phases have passed CheckName.
std::string FormatCurveCsv(std::span<const History> replicas) {
  std::vector<std::string> metrics;
  for (const Phase& phase : replicas.front().phases) {
    for (const std::string& name : phase.metrics) {
      if (std::find(metrics.begin(), metrics.end(), name) == metrics.end()) metrics.push_back(name);
    }
  }
  std::string csv =
      fmt::format("tick,phase,body,replica,rewards,punishments,{}\n", Join(metrics, ","));
  for (std::size_t replica = 0; replica < replicas.size(); ++replica) {
    for (const Phase& phase : replicas[replica].phases) {
      for (const auto& [from, to] : WindowsOf(phase)) {
        csv += fmt::format("{},{},{},{},{},{}", to->tick, phase.name, phase.body, replica,
                           to->rewards - from->rewards, to->punishments - from->punishments);
        for (const std::string& name : metrics) {
          const std::size_t index =
              std::find(phase.metrics.begin(), phase.metrics.end(), name) - phase.metrics.begin();
          const auto value =
              index < phase.metrics.size() ? MetricBetween(*from, *to, index) : std::nullopt;
          csv += value ? fmt::format(",{:.6g}", *value) : ",";
        }
        csv += '\n';
      }
    }
  }
  return csv;
}

}  // namespace spikeloop
