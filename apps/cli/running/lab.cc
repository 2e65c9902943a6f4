#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/cli/signals.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/lab/lab.h"

namespace spikeloop::cli {

void AddLabCommand(Command program) {
  const Command command = program.Subcommand("lab", "Open a learning agent in the browser");
  const auto name =
      command.Text("CONFIG", "", "Its body and agent; by default grid5 with the rule actor_critic");
  const auto changes =
      command.Repeated("--set", "PATH=VALUE", "Change the config, as in agent.kappa=0.25");
  const auto web = command.Text("--web", "HOST:PORT", "Where the page is", "127.0.0.1:7458");
  const auto listen =
      command.Text("--listen", "ADDR", "Let others reach the session, named 'lab', here");
  const auto speed = command.Number("--speed", "X", {0, 1000},
                                    "Times real time, or 0 for flat out; by default 20");
  const auto quiet = command.Flag("--no-browser", "Only print the page's address");
  const auto server = command.Text(
      "--connect", "ADDR", "Start no server and no agent, and show those at this local address");
  PluginFlag(command);
  const auto imports = ImportFlag(command);
  command.Does([=] {
    if (!server->empty()) {
      if (!name->empty() || !changes->empty() || !listen->empty() || *speed || !imports->empty())
        throw UserError("with --connect, leave out CONFIG, --set, --listen, --speed and --import");
      ShowLabOf(*server, TokenOfEnvironment(),
                {.web = *web, .open_browser = !*quiet, .stop = &CatchStopSignals()}, std::cout);
      return;
    }
    std::vector<std::string> overrides = *changes;
    if (name->empty()) overrides.insert(overrides.begin(), "agent.rule=actor_critic");
    RunLab({LoadConfig(name->empty() ? "grid5" : *name, overrides, *imports), *listen, *web,
            speed->value_or(20), !*quiet, &CatchStopSignals()},
           std::cout);
  });
}

}  // namespace spikeloop::cli
