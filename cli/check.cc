#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/core/yaml.h"

namespace spikeloop::cli {

void AddCheckCommand(Command program) {
  const Command command =
      program.Subcommand("check", "Validate a config, and print it with every default filled in");
  const ConfigFlags config(command);
  command.Does([=] { std::cout << FormatYaml(ToConfig(config.Load())); });
}

}  // namespace spikeloop::cli
