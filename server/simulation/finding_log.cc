#include "spikeloop/server/simulation/finding_log.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {
namespace {

// A note that is sent again must find all its findings still there.
static_assert(limits::kSessionFindings / limits::kReplicas >= limits::kFrameFindings);

auto FindingsAt(const std::deque<AgentFinding>& findings, Ticks tick) {
  const auto first = std::partition_point(findings.begin(), findings.end(),
                                          [&](const auto& each) { return each.tick < tick; });
  return std::pair(first, std::find_if(first, findings.end(),
                                       [&](const auto& each) { return each.tick > tick; }));
}

}  // namespace

FindingLog::FindingLog(int replicas) : replicas_(replicas) {}

std::size_t FindingLog::Capacity() const {
  return std::min(limits::kFindings, limits::kSessionFindings / replicas_.size());
}

std::vector<const AgentFinding*> FindingLog::NewIn(const AgentNote& note) const {
  std::vector<const AgentFinding*> fresh;
  for (const AgentFinding& finding : note.findings) {
    const auto [first, last] = FindingsAt(kept(note.replica), finding.tick);
    const bool repeated = std::any_of(fresh.begin(), fresh.end(),
                                      [&](const AgentFinding* other) { return *other == finding; });
    if (!repeated && std::find(first, last, finding) == last) fresh.push_back(&finding);
  }
  return fresh;
}

void FindingLog::Check(const AgentNote& note) const {
  const std::deque<AgentFinding>& findings = kept(note.replica);
  if (note.findings.empty() || findings.empty()) return;
  const Ticks latest = findings.back().tick;
  const auto [first, last] = FindingsAt(findings, latest);
  auto at_latest = static_cast<std::size_t>(last - first);
  for (const AgentFinding* finding : NewIn(note)) {
    if (finding->tick < latest) {
      throw UserError("a new finding has the tick {}, and replica {} has a later one, at {}",
                      finding->tick, note.replica, latest);
    }
    if (finding->tick == latest && ++at_latest > limits::kFrameFindings) {
      throw UserError(Refusal::kOverLimit, "a replica may have {} findings with the same tick",
                      limits::kFrameFindings);
    }
  }
}

void FindingLog::Add(const AgentNote& note) {
  Replica& replica = replicas_[note.replica];
  for (const AgentFinding* finding : NewIn(note)) {
    if (replica.kept.size() == Capacity()) {
      replica.kept.pop_front();
      ++replica.dropped;
    }
    replica.kept.push_back(*finding);
    if (recent_.size() == limits::kRecentFindings) recent_.erase(recent_.begin());
    recent_.push_back({note.replica, *finding});
    ++count_;
  }
}

void FindingLog::Persist(Archive& archive, Ticks tick) {
  const auto persist = [&](AgentFinding& finding) {
    archive.Value(finding.tick);
    archive.Value(finding.noticed_tick);
    archive.Value(finding.kind);
    archive.Value(finding.target);
    archive.Value(finding.response);
    if (archive.restoring()) CheckFinding(finding, tick);
  };
  count_ = 0;
  for (Replica& replica : replicas_) {
    std::vector<AgentFinding> findings(replica.kept.begin(), replica.kept.end());
    archive.List(findings, Capacity(), persist);
    archive.Require(std::is_sorted(findings.begin(), findings.end(),
                                   [](const auto& a, const auto& b) { return a.tick < b.tick; }));
    if (archive.restoring()) replica.kept.assign(findings.begin(), findings.end());
    archive.Value(replica.dropped, 0, limits::kTicks);
    count_ += replica.dropped + std::ssize(findings);
  }
  archive.List(recent_, limits::kRecentFindings, [&](ReplicaFinding& made) {
    archive.Value(made.replica, 0, static_cast<int>(replicas_.size()) - 1);
    persist(made.finding);
  });
}

}  // namespace spikeloop
