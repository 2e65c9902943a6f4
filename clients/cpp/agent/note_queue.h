#pragma once

#include <span>
#include <vector>

#include "spikeloop/agents/agent.h"
#include "spikeloop/core/session/agent_note.h"

namespace spikeloop {

/// Holds the notes of an AgentLoop's agents until their session is known to have them.
class NoteQueue {
 public:
  /// Takes what the agents say about the frame that starts at `tick`, and fits it to the protocol's
  /// limits. Findings that are still here from before a lost connection stay, unless the session
  /// has gone back to before their frame.
  void Collect(std::span<const Agent> agents, Ticks tick);

  /// It is empty for agents without a self-model.
  std::span<const AgentNote> notes() const { return notes_; }
  /// Call it once the server has replied to the message that carried notes().
  void Clear() { notes_.clear(); }

 private:
  std::vector<AgentNote> notes_;
};

}  // namespace spikeloop
