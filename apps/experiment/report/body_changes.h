// What really happened to a body, as the events of its history tell it, and how an agent's findings
// compare. docs/reference/protocol.md states the rule by which the two are paired.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/session/history.h"

namespace spikeloop {

/// The time during which one fault was in force on a replica.
struct FaultSpan {
  std::string name;  ///< Such as "drop actuator/left".
  Ticks start = 0;
  Ticks end = 0;     ///< It is past the end of the history if the fault is still in force.
  Ticks period = 0;  ///< If it is above 0, the fault acts for the first `on` ticks of each period.
  Ticks on = 0;
};

/// Lists the faults that came into force on a replica, in the order in which they were added.
std::vector<FaultSpan> FaultSpansOf(const History& history, int replica);

/// Stands before a fault's name in a change that ends the fault.
constexpr std::string_view kEndOfFault = "end of ";

/// A true change of the body and the findings that answered it. Either may be missing.
struct Diagnosis {
  std::optional<Ticks> change_tick;
  /// What changed at that tick, such as "dead sensor/ball" or "end of dead sensor/ball".
  std::vector<std::string> changes;
  /// They share their ticks and are elements of History::findings.
  std::span<const AgentFinding> findings;
  // These two count from the change, and are 0 unless there is both a change and a finding.
  std::int64_t frames_to_notice = 0;
  std::int64_t frames_to_respond = 0;

  Ticks tick() const { return findings.empty() ? change_tick.value_or(0) : findings.front().tick; }
};

/// Pairs each finding with the last change at or before its `noticed_tick`, and lists by themselves
/// the starts and ends of faults that no finding answered. The result is in the order of time. It
/// is empty if the agent has reported neither a finding nor a surprisal. `frame_ticks` is the
/// length of the present body's frames.
std::vector<Diagnosis> Diagnose(const History& history, int replica, int frame_ticks);

/// Whether the agent has reported a surprisal in any phase.
bool HasSurprisal(const History& history);
/// Whether it has reported a surprisal or a finding.
inline bool HasNotes(const History& history) {
  return !history.findings.empty() || HasSurprisal(history);
}

}  // namespace spikeloop
