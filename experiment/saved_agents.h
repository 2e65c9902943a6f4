#pragma once

#include <filesystem>
#include <optional>

#include "spikeloop/client/agent_loop.h"
#include "spikeloop/experiment/config.h"

namespace spikeloop {

/// New agents, as the config describes them. If a `checkpoint` file is named, they start with what
/// its agent has learned.
AgentLoop StartAgents(const Config& config, int replicas, const std::filesystem::path& checkpoint);

/// What a config says that could contradict the agent `saved`. `written` is its text, if it has
/// one. The result always has the section `agent`.
ConfigNode StatedConfig(const Config& config, const std::optional<ConfigNode>& written,
                        const AgentSettings& saved);

/// The config that a run goes on under after this checkpoint: the saved one, up to the `ticks` of
/// `config`. Throws UserError if `config` describes another experiment.
Config ResumedConfig(const Checkpoint& checkpoint, const Config& config,
                     const std::optional<ConfigNode>& written, const Notify& notify);

}  // namespace spikeloop
