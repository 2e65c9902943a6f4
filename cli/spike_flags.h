#pragma once

#include <functional>
#include <string>

#include "spikeloop/cli/command.h"
#include "spikeloop/core/spike_trains.h"

namespace spikeloop::cli {

/// Declares --unit and --layout. The result reads a spike file, and prints what it had to assume.
std::function<SpikeTrains(const std::string& path)> SpikeFileFlags(Command command);

/// Throws UserError if `out` is the file `input`.
void RefuseToOverwrite(const std::string& out, const std::string& input);

}  // namespace spikeloop::cli
