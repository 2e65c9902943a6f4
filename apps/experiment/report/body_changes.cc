#include "spikeloop/experiment/report/body_changes.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/numbers.h"

namespace spikeloop {
namespace {

using Changes = std::map<Ticks, std::vector<std::string>>;

constexpr Ticks kNever = 4 * limits::kTicks;

/// An applied fault has all its settings. Those from a checkpoint may have any value.
FaultSpan SpanOf(const FaultSpec& fault, Ticks added) {
  const auto number = [&](const char* name) {
    const auto found = fault.settings.find(name);
    if (found == fault.settings.end()) return 0.0;
    return std::clamp<double>(ParseNumber(found->second), 0, limits::kTicks);
  };
  const auto ticks = [&](const char* name) { return static_cast<Ticks>(number(name)); };
  FaultSpan span{Summarize(AddFault{fault}), std::max(ticks("from"), added + ticks("after"))};
  span.end = ticks("duration") > 0 ? span.start + ticks("duration") : kNever;
  if (number("duty") < 1) {
    span.period = ticks("period");
    span.on = static_cast<Ticks>(std::ceil(number("duty") * number("period")));
  }
  return span;
}

Ticks EndOf(const History& history) { return history.phases.back().samples.back().tick; }

Changes SwapsOf(const History& history) {
  Changes swaps;
  for (const AppliedEvent& applied : history.events) {
    if (std::holds_alternative<SwapBody>(applied.event) && applied.error.empty())
      swaps[applied.tick].push_back(Summarize(applied.event));
  }
  return swaps;
}

bool ActsJustBefore(const FaultSpan& span, Ticks tick) {
  return span.period == 0 || (tick - 1 - span.start) % span.period < span.on;
}

/// Adds the last time up to `tick` at which a fault with a period came back or went away.
void AddLastTurn(const FaultSpan& span, Ticks tick, Changes& changes) {
  tick = std::min(tick, span.end - 1);
  if (span.period == 0 || tick < span.start + span.on) return;
  const Ticks age = (tick - span.start) % span.period;
  std::vector<std::string>& turn = changes[tick - age + (age < span.on ? 0 : span.on)];
  const std::string name = std::string(age < span.on ? "" : kEndOfFault) + span.name;
  if (std::find(turn.begin(), turn.end(), name) == turn.end()) turn.push_back(name);
}

/// Converts ticks to frames, whose length may change with each swap.
class FrameClock {
 public:
  FrameClock(const History& history, int frame_ticks) : known_{{0, 0}}, last_length_(frame_ticks) {
    for (const AppliedEvent& applied : history.events) known_[applied.tick] = applied.frame;
  }

  /// Returns the number of the first frame that starts at or after `tick`.
  std::int64_t FrameAt(Ticks tick) const {
    const auto after = known_.upper_bound(std::max<Ticks>(tick, 0));
    const auto& [from_tick, from_frame] = *std::prev(after);
    Ticks length = last_length_;
    if (after != known_.end() && after->second > from_frame)
      length = std::max<Ticks>(1, (after->first - from_tick) / (after->second - from_frame));
    return from_frame + (tick - from_tick + length - 1) / length;
  }

 private:
  std::map<Ticks, std::int64_t> known_;  ///< The frame of each event.
  Ticks last_length_;
};

}  // namespace

std::vector<FaultSpan> FaultSpansOf(const History& history, int replica) {
  std::vector<FaultSpan> spans;
  std::multimap<std::string, std::size_t> uncleared;
  for (const AppliedEvent& applied : history.events) {
    if (!applied.error.empty()) continue;
    const auto* add = std::get_if<AddFault>(&applied.event);
    const auto* clear = std::get_if<ClearFaults>(&applied.event);
    if (add != nullptr && add->fault.replica.value_or(replica) == replica) {
      uncleared.emplace(add->fault.id, spans.size());
      spans.push_back(SpanOf(add->fault, applied.tick));
    } else if (clear != nullptr || std::holds_alternative<SwapBody>(applied.event)) {
      const bool all = clear == nullptr || clear->id.empty() || clear->id == "all";
      const auto [first, last] =
          all ? std::pair(uncleared.begin(), uncleared.end()) : uncleared.equal_range(clear->id);
      for (auto each = first; each != last; ++each)
        spans[each->second].end = std::min(spans[each->second].end, applied.tick);
      uncleared.erase(first, last);
    }
  }
  std::erase_if(spans, [&](const FaultSpan& span) {
    return span.start >= std::min(span.end, EndOf(history)) || (span.period > 0 && span.on == 0);
  });
  return spans;
}

bool HasSurprisal(const History& history) {
  return std::ranges::any_of(history.phases, [](const Phase& phase) {
    return SurprisalBetween(phase.samples.front(), phase.samples.back()).frames > 0;
  });
}

std::vector<Diagnosis> Diagnose(const History& history, int replica, int frame_ticks) {
  if (!HasNotes(history)) return {};
  const std::vector<FaultSpan> spans = FaultSpansOf(history, replica);
  const Changes swaps = SwapsOf(history);
  Changes changes;
  for (const FaultSpan& span : spans) changes[span.start].push_back(span.name);
  for (const FaultSpan& span : spans) {
    if (span.end < EndOf(history) && ActsJustBefore(span, span.end) && !swaps.contains(span.end))
      changes[span.end].push_back(std::string(kEndOfFault) + span.name);
  }
  // The findings that answered an earlier change may have been dropped.
  const bool dropped = history.dropped_findings > 0 && !history.findings.empty();
  std::set<Ticks> unanswered;
  for (const auto& [tick, names] : changes) {
    if (!dropped || tick >= history.findings.front().tick) unanswered.insert(tick);
  }
  // An agent is told of a swap, and so need not answer it.
  for (const auto& [tick, names] : swaps) changes[tick].push_back(names.back());

  std::vector<Diagnosis> diagnoses;
  const FrameClock clock(history, frame_ticks);
  for (auto first = history.findings.begin(); first != history.findings.end();) {
    const auto last = std::find_if(first, history.findings.end(), [&](const AgentFinding& each) {
      return each.tick != first->tick || each.noticed_tick != first->noticed_tick;
    });
    Diagnosis& diagnosis = diagnoses.emplace_back(Diagnosis{.findings = {first, last}});
    for (const FaultSpan& span : spans) AddLastTurn(span, first->noticed_tick, changes);
    if (const auto next = changes.upper_bound(first->noticed_tick); next != changes.begin()) {
      const auto& [tick, names] = *std::prev(next);
      diagnosis.change_tick = tick;
      diagnosis.changes = names;
      diagnosis.frames_to_notice = clock.FrameAt(first->noticed_tick) - clock.FrameAt(tick);
      diagnosis.frames_to_respond = clock.FrameAt(first->tick) - clock.FrameAt(tick);
      unanswered.erase(tick);
    }
    first = last;
  }
  for (const Ticks tick : unanswered) diagnoses.push_back({tick, changes[tick]});
  std::stable_sort(diagnoses.begin(), diagnoses.end(),
                   [](const Diagnosis& a, const Diagnosis& b) { return a.tick() < b.tick(); });
  return diagnoses;
}

}  // namespace spikeloop
