#include "spikeloop/experiment/saved_agents.h"

#include "spikeloop/agents/saved_settings.h"
#include "spikeloop/core/files.h"
#include "spikeloop/core/yaml.h"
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

ConfigNode StatedConfig(const Config& config, const std::optional<ConfigNode>& written,
                        const AgentSettings& saved) {
  ConfigNode stated = written ? *written : ToConfig(config);
  if (!written) stated.Set("agent", StatedIn(config.agent));
  const ConfigNode* agent = stated.Find("agent");
  stated.Set("agent", WithoutUnusedRules(agent != nullptr ? *agent : ConfigNode::Map(), saved));
  return stated;
}

Config ResumedConfig(const Checkpoint& checkpoint, const Config& config,
                     const std::optional<ConfigNode>& written, const Notify& notify) {
  if (checkpoint.config.empty())
    throw UserError("it was not written by 'spikeloop run'; use --load, or 'spikeloop restore'");
  Config saved = ReadConfig(ParseYaml(checkpoint.config, "its config"));
  saved.ticks = config.ticks;
  const SavedComparison comparison = CompareWithSaved(ToConfig(saved), ToConfig(config),
                                                      StatedConfig(config, written, saved.agent));
  if (comparison.contradiction) {
    throw UserError(
        "it is from another experiment: {}. Give the same config, --seed, --set and --freeze, "
        "or use --load to take only the weights",
        *comparison.contradiction);
  }
  if (!comparison.kept.empty()) notify(comparison.Note());
  return saved;
}

}  // namespace spikeloop
