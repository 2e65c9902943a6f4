#include "spikeloop/cli/spike_flags.h"

#include <iostream>

#include "spikeloop/core/error.h"
#include "spikeloop/core/spike_file.h"

namespace spikeloop::cli {

std::function<SpikeTrains(const std::string&)> SpikeFileFlags(Command command) {
  const auto unit =
      command.Text("--unit", "s|ms|us", "Of the times, in files whose header names none");
  const auto layout = command.Choice<SpikeLayout>(
      "--layout", {"auto", "times", "rows", "channel,time", "time,channel"},
      "Of files without a header: a time on each line, a train on each line, or two columns");
  return [=](const std::string& path) {
    SpikeFileOptions options{.layout = *layout};
    if (!unit->empty()) {
      Fields()
          .Choice("--unit", options.unit.emplace(), {"s", "ms", "us"}, "")
          .Read({{"--unit", *unit}});
    }
    SpikeFile file = ReadSpikeFile(path, options);
    for (const std::string& note : file.notes) std::cerr << "spikeloop: " + note + "\n";
    return std::move(file.trains);
  };
}

void RefuseToOverwrite(const std::string& out, const std::string& input) {
  std::error_code ignored;
  if (std::filesystem::equivalent(out, input, ignored))
    throw UserError("--out would overwrite {}; name another file", input);
}

}  // namespace spikeloop::cli
