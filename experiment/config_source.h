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

/// The files of configs/, as they were when the program was built.
const std::vector<ShippedConfig>& ShippedConfigs();

/// Reads the file `name` or, if there is none, the shipped config of that name. Each override is
/// a PATH=VALUE.
Config LoadConfig(const std::string& name, const std::vector<std::string>& overrides = {});

}  // namespace spikeloop
