#include "spikeloop/experiment/terminal/session_json.h"

#include <nlohmann/json.hpp>

#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/report/finding_json.h"

namespace spikeloop {
namespace {

using Json = nlohmann::ordered_json;

Json NumberOrNull(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json CurveAsJson(const Phase& phase) {
  const std::optional<std::size_t> returns = ReturnMetricOf(phase);
  Json windows = Json::array();
  for (const auto& [from, to] : WindowsOf(phase)) {
    windows.push_back({{"tick", to->tick},
                       {"score", NumberOrNull(MetricBetween(*from, *to, 0))},
                       {"rewards", to->rewards - from->rewards},
                       {"punishments", to->punishments - from->punishments}});
    if (returns) windows.back()["return"] = NumberOrNull(MetricBetween(*from, *to, *returns));
    if (const SurprisalSummary surprisal = SurprisalBetween(*from, *to); surprisal.frames > 0)
      windows.back()["surprisal"] = {{"mean", surprisal.mean}, {"peak", surprisal.peak}};
  }
  Json curve = {{"name", phase.name},
                {"body", phase.body},
                {"start", phase.samples.front().tick},
                {"score", phase.FinalScore()},
                {"windows", windows}};
  if (returns) curve["return"] = NumberOrNull(phase.FinalMetric(*returns));
  return curve;
}

}  // namespace

std::string FormatCreatedJson(const SessionSpec& spec, std::int64_t frames) {
  const Json created = {
      {"version", 1}, {"name", spec.name}, {"frames", frames}, {"events", spec.timeline.size()}};
  return created.dump() + "\n";
}

std::string FormatCurveJson(std::span<const History> replicas) {
  Json curve = {{"version", 1}, {"replicas", Json::array()}};
  for (const History& history : replicas) {
    Json phases = Json::array();
    for (const Phase& phase : history.phases) phases.push_back(CurveAsJson(phase));
    curve["replicas"].push_back({{"phases", phases}});
    AddFindings(history, curve["replicas"].back());
  }
  return curve.dump() + "\n";
}

}  // namespace spikeloop
