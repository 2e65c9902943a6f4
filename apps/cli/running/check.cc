#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/experiment/terminal/config_json.h"
#include "spikeloop/thesis/reproduction.h"

namespace spikeloop::cli {

void AddCheckCommand(Command program) {
  const Command command =
      program.Subcommand("check", "Validate a config, and print it with every default filled in");
  const ConfigFlags config(command);
  const auto json = command.Flag("--json", "Print the config, or the error, as JSON");
  const auto variants = command.Text(
      "--variants", "FILE", "Answer in JSON for each list of PATH=VALUE in this JSON list");
  const auto catalog = CatalogFlags(command);
  PluginFlag(command);
  const auto imports = ImportFlag(command);
  command.Does([=] {
    const auto gymnasium =
        std::make_shared<GymnasiumBodies>(GymnasiumBodies::Use::kDescribe, *imports);
    const auto check = [&](const ConfigNode& root) -> std::optional<Config> {
      if (root.Find("experiment") == nullptr)
        return config.Read(
            root, [&] { return catalog().Offers(); }, gymnasium);
      thesis::CheckPlan(root);
      return std::nullopt;
    };
    if (!variants->empty())
      return CheckVariantsAsJson(*config.name, *config.overrides, *variants, check)
          .Print(std::cout);
    if (*json) return CheckAsJson(*config.name, *config.overrides, check).Print(std::cout);
    const ConfigNode root = config.Node();
    const std::optional<Config> checked = check(root);
    std::cout << FormatYaml(checked ? ToConfig(*checked) : root);
  });
}

}  // namespace spikeloop::cli
