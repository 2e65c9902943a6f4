#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/experiment/terminal/listings.h"

namespace spikeloop::cli {

void AddWatchCommand(Command program) {
  const Command command =
      program.Subcommand("watch", "Print a line about a session at intervals, until stopped");
  const auto session = SessionArgument(command);
  const auto interval = command.Number("--every", "SECONDS", {0.01, 3600}, "By default 1");
  const auto connect = ConnectFlags(command);
  command.Does([=] {
    std::int64_t findings_seen = 0;
    connect().Watch(*session, 0, interval->value_or(1), [&](const View& view) {
      std::cout << FormatNewFindings(view.session, findings_seen) << FormatView(view) << std::flush;
      findings_seen = view.session.finding_count;
      return static_cast<bool>(std::cout);
    });
  });
}

}  // namespace spikeloop::cli
