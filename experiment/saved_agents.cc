#include "spikeloop/experiment/saved_agents.h"

#include "spikeloop/core/files.h"
#include "spikeloop/proto/checkpoint_file.h"

namespace spikeloop {

AgentLoop StartAgents(const Config& config, int replicas, const std::filesystem::path& checkpoint) {
  AgentLoop agents(config.agent, config.seed, replicas);
  if (!checkpoint.empty()) {
    const std::string state = ReadCheckpoint(checkpoint).agent;
    AboutFile(checkpoint, [&] { agents.Adopt(AgentLoop::Restore(state)); });
  }
  return agents;
}

}  // namespace spikeloop
