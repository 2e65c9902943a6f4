#pragma once

#include <cstdint>
#include <deque>
#include <vector>

#include "spikeloop/core/io/archive.h"
#include "spikeloop/core/session/agent_note.h"

namespace spikeloop {

/// Keeps the latest findings of each replica in bounded memory. A finding that it has already is
/// ignored, so an agent can send one again when it does not know whether it arrived.
class FindingLog {
 public:
  explicit FindingLog(int replicas);

  /// Throws UserError if the new findings of a note, which has passed CheckNotes, cannot follow
  /// those that its replica has.
  void Check(const AgentNote& note) const;
  /// Keeps the new findings of a note that has passed Check.
  void Add(const AgentNote& note);

  /// The findings taken so far over all replicas, including those that have been dropped since.
  std::int64_t count() const { return count_; }
  /// The last limits::kRecentFindings findings over all replicas, in the order of their arrival.
  const std::vector<ReplicaFinding>& recent() const { return recent_; }
  const std::deque<AgentFinding>& kept(int replica) const { return replicas_[replica].kept; }
  std::int64_t dropped(int replica) const { return replicas_[replica].dropped; }

  /// `tick` is the start of the session's newest frame.
  void Persist(Archive& archive, Ticks tick);

 private:
  struct Replica {
    std::deque<AgentFinding> kept;
    std::int64_t dropped = 0;
  };

  std::size_t Capacity() const;
  /// Returns the findings of the note that its replica lacks, each once.
  std::vector<const AgentFinding*> NewIn(const AgentNote& note) const;

  std::vector<Replica> replicas_;
  std::vector<ReplicaFinding> recent_;
  std::int64_t count_ = 0;
};

}  // namespace spikeloop
