#include <sys/stat.h>
#include <unistd.h>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/cli/output.h"
#include "spikeloop/cli/signals.h"
#include "spikeloop/core/io/draft.h"
#include "spikeloop/core/parallel.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/experiment/run.h"
#include "spikeloop/lab/routes.h"

namespace spikeloop::cli {
namespace {

/// out/NAME-seedN, with a number added if that is there. Creating it claims it, also against a run
/// that starts at the same moment. It goes again if nothing was written to it.
class NewDirectory {
 public:
  NewDirectory(const std::string& name, std::uint64_t seed) {
    PrepareDirectory("out");
    const std::string stem = fmt::format("out/{}-seed{}", name, seed);
    path_ = stem;
    for (int i = 2; mkdir(path_.c_str(), 0777) != 0; ++i) {
      if (errno != EEXIST) ThrowFileError("create the directory", path_);
      path_ = fmt::format("{}-{}", stem, i);
    }
    SyncDirectory("out");
  }
  NewDirectory(const NewDirectory&) = delete;
  NewDirectory& operator=(const NewDirectory&) = delete;
  ~NewDirectory() { rmdir(path_.c_str()); }

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// `choice` is 0 for `auto`, which the transports follow in their order. A Gymnasium host takes
/// turns with the agent, so a thread for the server would only add to each frame's delay.
Transport TransportOf(int choice, const GymnasiumBodies& gymnasium) {
  if (choice > 0) return static_cast<Transport>(choice - 1);
  return gymnasium.hosts().empty() ? Transport::kShm : Transport::kEmbedded;
}

}  // namespace

void AddRunCommand(Command program) {
  const Command command =
      program.Subcommand("run", "Run an experiment: a server, an agent and a timeline");
  const ConfigFlags config(command);
  const auto out =
      command.Text("--out", "DIR", "Where the results go; by default a new directory in out/");
  const auto transport = command.Choice<int>(
      "--transport", {"auto", "shm", "grpc", "embedded"},
      "How spikes travel; by default shm, or embedded if there is a Gymnasium or MuJoCo body");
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
  const auto imports = ImportFlag(command);
  const auto threads = ThreadsFlag(command);
  command.Does([=] {
    const ConfigNode stated = config.Node();
    const auto gymnasium = std::make_shared<GymnasiumBodies>(GymnasiumBodies::Use::kRun, *imports);
    RunOptions options{.config = config.Read(stated, {}, gymnasium),
                       .title = std::filesystem::path(*config.name).stem(),
                       .transport = TransportOf(*transport, *gymnasium),
                       .program = std::filesystem::read_symlink("/proc/self/exe"),
                       .listen = *listen,
                       .web = *web,
                       .web_routes = web->empty() ? Routes() : LabRoutes(),
                       .plugins = *plugins,
                       .threads = static_cast<int>(threads->value_or(0)),
                       .record = *record,
                       .resume = *resume,
                       .load = *load,
                       .stop = &CatchStopSignals(),
                       .stated = stated};
    options.checkpoint_seconds = every->value_or(options.checkpoint_seconds);
    if (!freeze->empty()) options.config.FreezeAt(*freeze);
    std::optional<NewDirectory> own;
    options.out = out->empty() ? own.emplace(options.title, options.config.seed).path() : *out;
    const auto thread_limit = LimitThreads(options.threads);
    const RunResult result = RunExperiment(options, ReportBeside(*record));
    if (result.interrupted) {
      throw SystemError(
          "interrupted at tick {}; the results so far are kept. To go on, {} --resume {}",
          FormatCount(result.session.tick),
          !load->empty()    ? "replace --load with"
          : resume->empty() ? "add"
                            : "use",
          (options.out / "run.checkpoint").string());
    }
  });
}

}  // namespace spikeloop::cli
