#pragma once

#include <string>
#include <vector>

#include "spikeloop/agents/agent.h"
#include "spikeloop/core/session/probe_timeout.h"
#include "spikeloop/core/session/session_link.h"
#include "spikeloop/core/session/spike_tail.h"

namespace spikeloop {

/// Records the recent activity of one agent for probes: the spikes of each layer and component, and
/// one neuron's potential. The agent must outlive the scope, and must not be moved.
class AgentScope {
 public:
  /// Starts to record with the frame after `observation`.
  AgentScope(Agent& agent, int replica, const Observation& observation);
  AgentScope(const AgentScope&) = delete;
  AgentScope& operator=(const AgentScope&) = delete;
  ~AgentScope();

  int replica() const { return replica_; }
  /// Records the frame that the agent has just answered. Returns false once nobody has probed for a
  /// while, and the scope can be dropped.
  bool Add(const Observation& observation);
  /// Fills in the last `ticks` ticks of what `query` asks for. Throws UserError for a neuron that
  /// does not exist.
  void Report(const AgentQuery& query, int ticks, AgentReport& report);

 private:
  void Choose(const AgentQuery& query);
  float& ReadingAt(Ticks tick) { return readings_[tick % std::ssize(readings_)]; }

  Agent& agent_;
  const int replica_;
  const Ports nodes_;
  ProbeTimeout timeout_;
  Ticks begin_;
  Ticks end_;
  std::vector<SpikeTail> tails_;
  std::string layer_;  ///< It is empty until a neuron is chosen.
  int neuron_ = 0;
  std::vector<float> readings_;  ///< A ring of Agent::readings. NaN where they are unknown.
};

}  // namespace spikeloop
