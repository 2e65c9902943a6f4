#include "spikeloop/experiment/terminal/listings.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/table.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/finding_json.h"
#include "spikeloop/experiment/terminal/progress.h"

namespace spikeloop {
namespace {

using Json = nlohmann::ordered_json;

template <class T>
Json OrNull(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

std::string DescribePace(const SessionInfo& session) {
  if (session.host_status > HostStatus::kReady)
    return fmt::format("paused: {}", Explain(session.host_status));
  if (session.pace.paused) return "paused";
  if (session.pace.real_time > 0) {
    return fmt::format("real time x{}, {} missed", session.pace.real_time,
                       session.missed_deadlines);
  }
  return session.attached ? "running" : "no agent";
}

std::string DescribeFaults(const SessionInfo& session) {
  std::vector<std::string> faults;
  for (const FaultSpec& fault : session.faults)
    faults.push_back(Printable(fault.id) + ": " + Summarize(AddFault{fault}));
  return Join(faults, "; ");
}

}  // namespace

std::string FormatSessions(const std::vector<SessionInfo>& sessions) {
  if (sessions.empty()) return "no sessions\n";
  std::vector<TableRow> rows = {{"session", "body", "tick", "epoch", "score", "state", "faults"}};
  for (const SessionInfo& session : sessions) {
    const std::string replicas =
        session.replicas() > 1 ? fmt::format(" x{}", session.replicas()) : "";
    rows.push_back({Printable(session.name), Printable(session.body.kind) + replicas,
                    FormatCount(session.tick), std::to_string(session.epoch),
                    session.score ? fmt::format("{:.2f}", *session.score) : "-",
                    DescribePace(session), DescribeFaults(session)});
  }
  return FormatTable(rows, "llrrr");
}

std::string FormatSessionsJson(const std::vector<SessionInfo>& sessions) {
  Json list = Json::array();
  for (const SessionInfo& session : sessions) {
    Json faults = Json::array();
    for (const FaultSpec& fault : session.faults) {
      faults.push_back({{"id", fault.id},
                        {"kind", fault.kind},
                        {"target", fault.target},
                        {"replica", OrNull(fault.replica)},
                        {"settings", fault.settings}});
    }
    Json findings = Json::array();
    for (const auto& [replica, finding] : session.recent_findings) {
      findings.push_back(FindingAsJson(finding));
      findings.back()["replica"] = replica;
    }
    list.push_back({{"name", session.name},
                    {"body", session.body.kind},
                    {"tick", session.tick},
                    {"epoch", session.epoch},
                    {"faults", faults},
                    {"frames", session.frames},
                    {"seed", session.seed},
                    {"seed_text", std::to_string(session.seed)},
                    {"replicas", session.replicas()},
                    {"phase", session.phase},
                    {"score", OrNull(session.score)},
                    {"attached", session.attached},
                    {"paused", session.pace.paused},
                    {"host_status", kHostStatusNames[static_cast<int>(session.host_status)]},
                    {"real_time", session.pace.real_time},
                    {"missed_deadlines", session.missed_deadlines},
                    {"overflowed_spikes", session.overflowed_spikes},
                    {"body_settings", session.body.settings},
                    {"agent_settings", session.agent_settings},
                    {"digests", session.digests},
                    {"surprisal", OrNull(session.surprisal)},
                    {"finding_count", session.finding_count},
                    {"recent_findings", findings}});
  }
  return list.dump(2) + "\n";
}

std::string FormatView(const View& view) {
  const std::string faults = DescribeFaults(view.session);
  const std::optional<double> surprisal = view.session.surprisal;
  return fmt::format("{}  {} sensor and {} actuator spikes{}{}\n", DescribeState(view.session),
                     view.observation.replicas.front().sensors.size(), view.actuators.size(),
                     surprisal ? fmt::format("  surprisal {:.1f}", *surprisal) : "",
                     faults.empty() ? "" : "  " + faults);
}

std::string FormatNewFindings(const SessionInfo& session, std::int64_t seen) {
  const std::int64_t fresh = std::max<std::int64_t>(session.finding_count - seen, 0);
  const std::int64_t shown = std::min(fresh, std::ssize(session.recent_findings));
  std::string text;
  if (fresh > shown) {
    text = fmt::format("findings not shown: {}; `spikeloop curve --json` lists them\n",
                       FormatCount(fresh - shown));
  }
  for (const ReplicaFinding& made : std::span(session.recent_findings).last(shown))
    text += DescribeFinding(made, session.replicas()) + "\n";
  return text;
}

std::string FormatApplied(const AppliedEvent& applied) {
  const auto* add = std::get_if<AddFault>(&applied.event);
  return fmt::format("{}{} takes effect at frame {} (tick {}, epoch {})\n",
                     add != nullptr ? fmt::format("fault {}: ", Printable(add->fault.id)) : "",
                     Summarize(applied.event), applied.frame, applied.tick, applied.epoch);
}

std::string FormatPace(const SessionInfo& session) {
  return fmt::format("{}: {}; next is frame {} (tick {})\n", Printable(session.name),
                     DescribePace(session), session.frames, session.tick);
}

std::string FormatCopy(const SessionInfo& session) {
  const std::string caveat =
      session.body.hosted ? "a hosted body cannot be copied: it begins a new episode\n" : "";
  if (session.attached)
    return caveat +
           fmt::format("session '{}' runs, with a copy of the agent\n", Printable(session.name));
  return caveat + fmt::format(
                      "session '{0}' goes on from frame {1} (tick {2}), {3}: spikeloop agent "
                      "CONFIG --session "
                      "{0}\n",
                      Printable(session.name), session.frames, session.tick,
                      session.has_saved_agent ? "and holds a copy of the agent. To run it"
                                              : "and has no agent. To give it one");
}

}  // namespace spikeloop
