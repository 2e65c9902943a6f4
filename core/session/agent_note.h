// What an agent tells its session about its body: its surprisal, and its findings. The message
// AgentNote in proto/spikeloop/v1 states the full contract.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "spikeloop/core/session/finding.h"

namespace spikeloop {

/// What an agent has to say about one replica's body in one frame.
struct AgentNote {
  int replica = 0;
  std::optional<float> surprisal;      ///< [nats] It is empty if the frame was not predicted.
  std::vector<AgentFinding> findings;  ///< In the order of their ticks.
};

/// A finding, with the replica whose agent made it.
struct ReplicaFinding {
  int replica = 0;
  AgentFinding finding;

  bool operator==(const ReplicaFinding&) const = default;
};

/// Throws UserError unless an agent may send `finding` with the frame that starts at `tick`.
void CheckFinding(const AgentFinding& finding, Ticks tick);
/// Does the same for the notes of one message, in a session of `replicas` replicas.
void CheckNotes(std::span<const AgentNote> notes, int replicas, Ticks tick);

/// Describes the change that a finding names, such as "permute actuator/left,right". The text is
/// safe for a terminal.
std::string Summarize(const AgentFinding& finding);
/// Describes a finding in one line for a log. It names the replica if there are several.
std::string DescribeFinding(const ReplicaFinding& made, int replicas);

}  // namespace spikeloop
