#include "spikeloop/experiment/config_source.h"

#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {

std::string ReadConfigText(const std::string& name, const std::vector<ShippedConfig>& shipped) {
  std::error_code ignored;
  const std::filesystem::file_status status = std::filesystem::status(name, ignored);
  const bool missing = status.type() == std::filesystem::file_type::not_found;
  const ShippedConfig* own = FindNamed(shipped, name);
  if (own != nullptr && (missing || std::filesystem::is_directory(status)))
    return std::string(own->text);
  if (missing) {
    throw UserError(Refusal::kNotFound,
                    "there is no file {}, and no shipped config of that name. Shipped: {}", name,
                    Join(NamesOf(shipped)));
  }
  return ReadFile(name, limits::kConfigBytes);
}

const std::vector<ShippedConfig>& ShippedConfigs() {
  static const std::vector<ShippedConfig> kConfigs = {
#include "shipped_configs.inc"
  };
  return kConfigs;
}

ConfigNode LoadConfigNode(const std::string& name, const std::vector<std::string>& overrides) {
  ConfigNode root = ParseYaml(ReadConfigText(name, ShippedConfigs()), name);
  for (const std::string& assignment : overrides) ApplyOverride(root, assignment);
  return root;
}

Config LoadConfig(const std::string& name, const std::vector<std::string>& overrides,
                  const std::vector<std::string>& imports) {
  return ReadConfig(LoadConfigNode(name, overrides), {},
                    std::make_shared<GymnasiumBodies>(GymnasiumBodies::Use::kRun, imports));
}

}  // namespace spikeloop
