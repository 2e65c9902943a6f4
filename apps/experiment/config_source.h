// Finds a config by its name, which is either the path of a file or the name of a config that is
// built into the program, such as `grid3`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/experiment/config.h"

namespace spikeloop {

struct ShippedConfig {
  std::string_view name;
  std::string_view text;
};

/// Returns the files of configs/, as they were when the program was built.
const std::vector<ShippedConfig>& ShippedConfigs();

/// Returns the text of the file `name` or, if there is no such file, of the config of that name in
/// `shipped`. Throws UserError if there is neither.
std::string ReadConfigText(const std::string& name, const std::vector<ShippedConfig>& shipped);

// These two find a config among the files and ShippedConfigs, parse it, and apply each override,
// which is a PATH=VALUE as for --set. LoadConfig also checks the result with ReadConfig, and
// starts the hosts of its Gymnasium bodies, which import the Python modules `imports`.
ConfigNode LoadConfigNode(const std::string& name, const std::vector<std::string>& overrides = {});
Config LoadConfig(const std::string& name, const std::vector<std::string>& overrides = {},
                  const std::vector<std::string>& imports = {});

}  // namespace spikeloop
