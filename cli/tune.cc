#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/experiment/listings.h"

namespace spikeloop::cli {

void AddTuneCommand(Command program) {
  const Command command =
      program.Subcommand("tune", "Freeze a session's agent, or silence some of its neurons");
  const auto session = SessionArgument(command);
  const auto settings = SetFlags(command, "agent", "frozen=true, or silenced=motor/0-3");
  const auto connect = ConnectFlags(command);
  command.Does([=] {
    if (settings().empty()) throw UserError("say what to change, as in --set frozen=true");
    ReadSettings<AgentControls>(settings());
    std::cout << FormatApplied(connect().ApplyEvent(*session, TuneAgent{settings()}));
  });
}

}  // namespace spikeloop::cli
