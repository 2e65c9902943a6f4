#include <malloc.h>

#include <csignal>
#include <cstdlib>
#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/core/error.h"

namespace spikeloop::cli {
namespace {

void AddCommands(Command program) {
  for (const auto add :
       {AddRunCommand,    AddLabCommand,       AddCheckCommand,    AddParseCommand,
        AddServeCommand,  AddAgentCommand,     AddCreateCommand,   AddSessionsCommand,
        AddWatchCommand,  AddCurveCommand,     AddSwapCommand,     AddFaultCommand,
        AddTuneCommand,   AddPaceCommand,      AddCloseCommand,    AddForkCommand,
        AddSaveCommand,   AddRestoreCommand,   AddRecordCommand,   AddReplayCommand,
        AddExportCommand, AddReproduceCommand, AddDistanceCommand, AddTrainCommand,
        AddApplyCommand,  AddBodiesCommand,    AddReferenceCommand}) {
    add(program);
  }
}

/// By default, glibc keeps a freed block of up to 32 MB for the thread that used it. Each thread
/// that ever handled a checkpoint would then hold on to several copies of it.
void ReturnLargeBlocksToTheSystem() {
  constexpr int kLargeBlock = 256 << 10;
  mallopt(M_MMAP_THRESHOLD, kLargeBlock);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargeBlock);
}

}  // namespace
}  // namespace spikeloop::cli

int main(int argc, char** argv) {
  // gRPC's own log repeats, less clearly, what our errors say. It stays on for those who ask.
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  // Past a limit on file size, a write then fails with an error that we can report.
  std::signal(SIGXFSZ, SIG_IGN);
  spikeloop::cli::ReturnLargeBlocksToTheSystem();
  try {
    const int status = spikeloop::cli::Command::Main(argc, argv, spikeloop::cli::AddCommands);
    if (!std::cout.flush()) throw spikeloop::SystemError("cannot write to standard output");
    return status;
  } catch (const std::exception& error) {
    std::cerr << std::string("spikeloop: ") + error.what() + "\n";
    return dynamic_cast<const spikeloop::UserError*>(&error) != nullptr ? 2 : 1;
  }
}
