#include "spikeloop/experiment/report/results.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "spikeloop/core/digest.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/table.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/finding_json.h"
#include "spikeloop/experiment/report/finding_table.h"

namespace spikeloop {
namespace {

using Json = nlohmann::ordered_json;

std::int64_t Growth(const Phase& phase, std::int64_t Sample::*total) {
  return phase.samples.back().*total - phase.samples.front().*total;
}

Json PhasesOf(const History& history) {
  Json phases = Json::array();
  for (const Phase& phase : history.phases) {
    Json metrics = Json::object();
    for (std::size_t m = 1; m < phase.metrics.size(); ++m) {
      const std::optional<double> value = phase.FinalMetric(m);
      metrics[phase.metrics[m]] = value ? Json(*value) : Json();
    }
    phases.push_back({{"name", phase.name},
                      {"body", phase.body},
                      {"ticks", phase.ticks()},
                      {"rewards", Growth(phase, &Sample::rewards)},
                      {"punishments", Growth(phase, &Sample::punishments)},
                      {"score", phase.FinalScore()},
                      {"metrics", metrics}});
  }
  return phases;
}

/// Over the replicas for which `measure` gives something.
template <class Measure>
std::optional<double> Mean(const RunResult& result, std::size_t phase, Measure measure) {
  Tally tally;
  for (const History& history : result.replicas) {
    if (const std::optional<double> value = measure(history.phases.at(phase))) {
      tally = {tally.sum + *value, tally.count + 1};
    }
  }
  return tally.count > 0 ? std::optional(tally.sum / tally.count) : std::nullopt;
}

}  // namespace

std::string RunResult::digest() const {
  if (session.digests.size() == 1) return session.digests.front();
  Digest all;
  for (const std::string& each : session.digests) all.Add(Digest{std::stoull(each, nullptr, 16)});
  return all.Hex();
}

std::string TitleOf(std::string_view name, std::uint64_t seed, int replicas) {
  if (replicas == 1) return fmt::format("{}, seed {}", name, seed);
  return fmt::format("{}, seeds {} to {}", name, seed, seed + replicas - 1);
}

std::string FormatSummary(const RunResult& result) {
  const SessionInfo& session = result.session;
  Json summary = {{"version", 1},
                  {"seed", session.seed},
                  {"seed_text", std::to_string(session.seed)},
                  {"ticks", session.tick},
                  {"frames", session.frames},
                  {"loop_seconds", result.loop_seconds},
                  {"digest", result.digest()},
                  {"interrupted", result.interrupted},
                  {"phases", PhasesOf(result.replicas.front())}};
  for (const AppliedEvent& applied : result.replicas.front().events) {
    Json event = {
        {"frame", applied.frame}, {"tick", applied.tick}, {"event", Summarize(applied.event)}};
    if (!applied.error.empty()) event["skipped"] = applied.error;
    summary["events"].push_back(event);
  }
  AddFindings(result.replicas.front(), summary);
  for (std::size_t k = 0; k < result.replicas.size() && result.replicas.size() > 1; ++k) {
    summary["replicas"].push_back({{"seed", session.seed + k},
                                   {"seed_text", std::to_string(session.seed + k)},
                                   {"digest", session.digests[k]},
                                   {"phases", PhasesOf(result.replicas[k])}});
    AddFindings(result.replicas[k], summary["replicas"].back());
  }
  return summary.dump(2) + "\n";
}

std::vector<TableRow> PhaseRows(const RunResult& result) {
  std::vector<TableRow> rows = {{"phase", "body", "ticks", "rewards", "punishments", "score"}};
  const std::vector<Phase>& phases = result.replicas.front().phases;
  for (std::size_t i = 0; i < phases.size(); ++i) {
    const auto count = [&](std::int64_t Sample::*total) {
      const auto growth = [&](const Phase& phase) {
        return static_cast<double>(Growth(phase, total));
      };
      return FormatCount(std::llround(Mean(result, i, growth).value_or(0)));
    };
    std::vector<std::string> metrics;
    for (std::size_t m = 1; m < phases[i].metrics.size(); ++m) {
      if (const auto value =
              Mean(result, i, [&](const Phase& phase) { return phase.FinalMetric(m); })) {
        metrics.push_back(fmt::format("{} {:.2f}", phases[i].metrics[m], *value));
      }
    }
    const auto score = Mean(result, i, [](const Phase& phase) { return phase.FinalScore(); });
    rows.push_back({phases[i].name, phases[i].body, FormatCount(phases[i].ticks()),
                    count(&Sample::rewards), count(&Sample::punishments),
                    fmt::format("{:.3f}", score.value_or(0)), Join(metrics)});
  }
  return rows;
}

std::string FormatPhaseTable(const RunResult& result) {
  const std::string note = result.replicas.size() > 1
                               ? fmt::format("(means of {} replicas)\n", result.replicas.size())
                               : "";
  return FormatTable(PhaseRows(result), "llrrrr") + note;
}

std::string FormatFindingTable(const RunResult& result) {
  const std::vector<Diagnosis> diagnoses =
      Diagnose(result.replicas.front(), 0, result.session.body.frame_ticks);
  std::string text;
  if (!diagnoses.empty()) {
    text = "\n" + FormatTable(FindingRows(diagnoses, /*most=*/40, /*longest=*/48), "rrlllrr");
  }
  if (result.replicas.size() > 1 && (!text.empty() || result.session.finding_count > 0)) {
    text += fmt::format("({}summary.json has the findings of all {} replicas)\n",
                        text.empty() ? "" : "of the first replica; ", result.replicas.size());
  }
  return text;
}

}  // namespace spikeloop
