#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/experiment/reference.h"

namespace spikeloop::cli {

void AddReferenceCommand(Command program) {
  program.Subcommand("reference", "Print every setting, as a Markdown page").Does([] {
    std::cout << FormatReference();
  });
}

}  // namespace spikeloop::cli
