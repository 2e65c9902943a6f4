// Lets one agent process also run the forks of its session. A fork is a copy of a session, and
// holds a saved copy of the agent.
#pragma once

#include "spikeloop/client/agent/agent_forks.h"
#include "spikeloop/client/client.h"

namespace spikeloop {

/// Runs each fork's agent on a thread of its own, until the fork is closed or the runner is
/// destroyed. Pass it a loop with Serve.
class ForkRunner : public AgentForks {
 public:
  /// `notify` may be null. It is called from several threads.
  ForkRunner(const Client& client, Notify notify);
};

}  // namespace spikeloop
