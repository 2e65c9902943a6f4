#include "spikeloop/client/agent/note_queue.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop {
namespace {

/// A refused note would end the run, which no finding is worth.
AgentFinding Fitted(AgentFinding finding, Ticks tick) {
  // The session's time goes back if its server restarts after a crash.
  finding.tick = std::clamp<Ticks>(finding.tick, 0, tick);
  finding.noticed_tick = std::clamp<Ticks>(finding.noticed_tick, 0, finding.tick);
  if (finding.target.size() > limits::kFindingTarget) {
    finding.target.resize(
        std::min(finding.target.rfind(',', limits::kFindingTarget), limits::kFindingTarget));
  }
  return finding;
}

}  // namespace

void NoteQueue::Collect(std::span<const Agent> agents, Ticks tick) {
  std::vector<AgentNote> unsent;
  if (!notes_.empty()) unsent.swap(notes_);
  auto earlier = unsent.begin();
  for (int k = 0; k < std::ssize(agents); ++k) {
    AgentNote note{k, agents[k].surprisal()};
    if (note.surprisal && !(std::abs(*note.surprisal) <= limits::kSurprisal))
      note.surprisal.reset();
    if (earlier != unsent.end() && earlier->replica == k) {
      note.findings = std::move(earlier++->findings);
      std::erase_if(note.findings, [&](const AgentFinding& each) { return each.tick > tick; });
    }
    for (const AgentFinding& finding : agents[k].findings()) {
      if (note.findings.size() < limits::kFrameFindings)
        note.findings.push_back(Fitted(finding, tick));
    }
    if (note.surprisal || !note.findings.empty()) notes_.push_back(std::move(note));
  }
}

}  // namespace spikeloop
