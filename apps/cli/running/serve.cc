#include <sys/resource.h>
#include <unistd.h>
#include <iostream>
#include <thread>

#include "spikeloop/cli/commands.h"
#include "spikeloop/cli/common_flags.h"
#include "spikeloop/cli/signals.h"
#include "spikeloop/core/parallel.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/experiment/server_process.h"
#include "spikeloop/lab/routes.h"
#include "spikeloop/server/server.h"

namespace spikeloop::cli {
namespace {

/// Each agent takes a descriptor, and the usual soft limit is only 1,024.
void AllowManyConnections() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

/// Returns whether it ended because the run that it belongs to has died.
bool Serve(const ServerOptions& options, bool for_run) {
  const std::atomic<bool>& stop = CatchStopSignals();
  Server server(options);
  std::cout << kReadyPrefix << server.address().Text() << "\n";
  if (server.web_address()) std::cout << kWebPrefix << server.web_url() << "\n";
  std::cout << std::flush;
  const bool orphaned = for_run && AwaitParent(stop);
  for (std::string told; !for_run && !stop;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    const std::string failures = server.sessions().hosts().Failures();
    if (std::exchange(told, failures) != failures)
      Log(options.log_format).Error("host failed", {{"cause", failures}});
  }
  server.Stop();
  return orphaned;
}

}  // namespace

void AddServeCommand(Command program) {
  const Command command = program.Subcommand("serve", "Host sessions until stopped");
  const auto listen = command.Text(
      "--listen", "ADDR", "HOST:PORT or unix:PATH; port 0 takes a free one", kDefaultAddress);
  const auto web = command.Text("--web", "HOST:PORT",
                                "Serve the web lab here, and Prometheus metrics at /metrics");
  const auto web_hosts =
      command.Repeated("--web-host", "NAME", "A further name that browsers may call it by");
  PluginFlag(command);
  const auto hosted =
      command.Repeated("--host", "CONFIG", "Offer this config's Gymnasium and MuJoCo bodies");
  const auto imports = ImportFlag(command);
  const auto state = command.Text("--state", "DIR", "Keep the sessions here, across restarts");
  const auto save_every = command.Number("--save-every", "SECONDS", {0.01, 1e6},
                                         "Time between saves to --state; by default 10");
  const auto idle =
      command.Number("--idle-timeout", "SECONDS", {0, 1e9},
                     "Close sessions that nobody uses for this long; by default never");
  const auto most = command.Integer("--max-sessions", {1, 100'000}, "By default 2048");
  const auto certificate =
      command.Text("--tls-cert", "FILE", "Serve TLS with this PEM certificate chain");
  const auto key = command.Text("--tls-key", "FILE", "Its PEM key");
  const auto token = TokenFlag(command);
  const auto insecure =
      command.Flag("--insecure", "Listen beyond loopback even without TLS and a token");
  const auto log = command.Choice<LogFormat>("--log", {"text", "json", "none"},
                                             "Format of the log; by default text");
  const auto threads = ThreadsFlag(command);
  const auto run_scratch = command.Text("--for-run", "DIR", "");
  command.Does([=] {
    const bool for_run = !run_scratch->empty();
    ServerOptions options{.listen = *listen,
                          .web = *web,
                          .web_routes = web->empty() ? Routes() : LabRoutes(),
                          .web_hosts = *web_hosts,
                          .log_format = *log,
                          .ping_clients = !for_run};
    if (!for_run)
      options.access = {token(), ReadPemFile(*certificate), ReadPemFile(*key), *insecure};
    options.sessions = {static_cast<int>(most->value_or(options.sessions.max_sessions)), *state,
                        save_every->value_or(options.sessions.save_seconds), idle->value_or(0)};
    const auto gymnasium = std::make_shared<GymnasiumBodies>(GymnasiumBodies::Use::kRun, *imports);
    for (const std::string& name : *hosted) ReadConfig(LoadConfigNode(name), {}, gymnasium);
    options.sessions.local_hosts = gymnasium->hosts();
    AllowManyConnections();
    const auto thread_limit = LimitThreads(static_cast<int>(threads->value_or(0)));
    if (Serve(options, for_run)) {
      rmdir(run_scratch->c_str());
      throw SystemError("the agent's process has died, so its server ends too");
    }
  });
}

}  // namespace spikeloop::cli
