#include "spikeloop/experiment/saved_agents.h"

#include "spikeloop/agents/saved_settings.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/proto/messages/checkpoint_file.h"

namespace spikeloop {

AgentLoop StartAgents(const Config& config, int replicas, const std::filesystem::path& checkpoint) {
  AgentLoop agents(config.agent, config.seed, replicas);
  if (!checkpoint.empty()) {
    const std::string state = ReadCheckpoint(checkpoint).agent;
    AboutFile(checkpoint, [&] { agents.Adopt(AgentLoop::Restore(state)); });
  }
  return agents;
}

ConfigNode StatedAgent(const Config& config, const std::optional<ConfigNode>& written) {
  if (!written) return StatedIn(config.agent);
  const ConfigNode* agent = written->Find("agent");
  return agent != nullptr ? *agent : ConfigNode::Map();
}

Config ResumedConfig(const Checkpoint& checkpoint, const Config& config,
                     const std::optional<ConfigNode>& written, const Notify& notify) {
  if (checkpoint.config.empty())
    throw UserError("it was not written by 'spikeloop run'; use --load, or 'spikeloop restore'");
  Config saved = ReadConfig(ParseYaml(checkpoint.config, "its config"), {}, config.gymnasium);
  saved.ticks = config.ticks;
  const auto comparable = [](Config one, const Config& other) {
    one.agent = WithSectionsOf(one.agent, other.agent);
    return ToConfig(one);
  };
  const ConfigNode wanted = comparable(config, saved);
  ConfigNode stated = written.value_or(wanted);
  stated.Set("agent", WithoutUnusedRules(StatedAgent(config, written), saved.agent));
  const SavedComparison comparison = CompareWithSaved(comparable(saved, config), wanted, stated);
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
