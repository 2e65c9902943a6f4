#include <iostream>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/cli/signals.h"
#include "spikeloop/core/numbers.h"
#include "spikeloop/core/parallel.h"
#include "spikeloop/experiment/run.h"
#include "spikeloop/lab/routes.h"

namespace spikeloop::cli {
namespace {

/// out/NAME-seedN, with a number added if an earlier run's results are there.
std::filesystem::path UnusedDirectory(const std::string& name, std::uint64_t seed) {
  const std::string stem = fmt::format("out/{}-seed{}", name, seed);
  std::string path = stem;
  std::error_code ignored;
  for (int i = 2; std::filesystem::exists(path, ignored); ++i) path = fmt::format("{}-{}", stem, i);
  return path;
}

}  // namespace

void AddRunCommand(Command program) {
  const Command command =
      program.Subcommand("run", "Run an experiment: a server, an agent and a timeline");
  const ConfigFlags config(command);
  const auto out =
      command.Text("--out", "DIR", "Where the results go; by default a new directory in out/");
  const auto transport = command.Choice<Transport>("--transport", {"shm", "grpc", "embedded"},
                                                   "How spikes travel; by default shm");
  const auto freeze = command.Text("--freeze", "PHASE", "Stop learning where this phase starts");
  const auto record =
      command.Text("--record", "FILE", "Keep every spike and event, for replay and export");
  const auto resume =
      command.Text("--resume", "FILE", "Go on from this experiment's run.checkpoint");
  const auto load = command.Text("--load", "FILE", "Start with the weights in any checkpoint");
  const auto every =
      command.Number("--checkpoint-every", "SECONDS", {0, 1e9},
                     "Time between checkpoints; by default 30, and 0 for only the last");
  const auto listen =
      command.Text("--listen", "ADDR", "Let others reach the session, named 'run', here");
  const auto web = command.Text("--web", "HOST:PORT", "Serve the web lab here while it runs");
  const auto plugins = PluginFlag(command);
  const auto threads = ThreadsFlag(command);
  command.Does([=] {
    RunOptions options{.config = config.Load(),
                       .title = std::filesystem::path(*config.name).stem(),
                       .transport = *transport,
                       .program = std::filesystem::read_symlink("/proc/self/exe"),
                       .listen = *listen,
                       .web = *web,
                       .web_routes = web->empty() ? Routes() : LabRoutes(),
                       .plugins = *plugins,
                       .threads = static_cast<int>(threads->value_or(0)),
                       .record = *record,
                       .resume = *resume,
                       .load = *load,
                       .stop = &CatchStopSignals()};
    options.out = out->empty() ? UnusedDirectory(options.title, options.config.seed)
                               : std::filesystem::path(*out);
    options.checkpoint_seconds = every->value_or(options.checkpoint_seconds);
    if (!freeze->empty()) options.config.FreezeAt(*freeze);
    const auto thread_limit = LimitThreads(options.threads);
    const RunResult result = RunExperiment(options, std::cout);
    if (result.interrupted) {
      throw SystemError(
          "interrupted at tick {}; the results so far are kept. To go on, add --resume {}",
          FormatCount(result.session.tick), (options.out / "run.checkpoint").string());
    }
  });
}

}  // namespace spikeloop::cli
