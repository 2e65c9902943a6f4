#pragma once

#include <filesystem>

#include "spikeloop/client/agent_loop.h"
#include "spikeloop/experiment/config.h"

namespace spikeloop {

/// New agents, as the config describes them. If a `checkpoint` file is named, they start with what
/// its agent has learned.
AgentLoop StartAgents(const Config& config, int replicas, const std::filesystem::path& checkpoint);

}  // namespace spikeloop
