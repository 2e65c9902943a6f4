#include "spikeloop/lab/lab.h"

#include <fcntl.h>
#include <spawn.h>
#include <unistd.h>

#include <iostream>

#include "spikeloop/client/agent/fork_runner.h"
#include "spikeloop/client/agent/reconnect.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/experiment/server_process.h"
#include "spikeloop/experiment/terminal/ticker.h"
#include "spikeloop/lab/routes.h"
#include "spikeloop/server/server.h"
#include "spikeloop/server/web/grpc_web.h"
#include "spikeloop/server/web/web_server.h"

namespace spikeloop {
namespace {

constexpr const char* kSession = "lab";

/// If it fails, the user still has the printed address.
void OpenBrowser(std::string url) {
  if (std::getenv("DISPLAY") == nullptr && std::getenv("WAYLAND_DISPLAY") == nullptr) return;
  std::string program = "xdg-open";
  const std::array<char*, 3> arguments = {program.data(), url.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  for (int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_RDWR, 0);
  // The browser must neither keep the server's port, nor end with Ctrl-C.
  posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  posix_spawnp(nullptr, arguments[0], &actions, &attributes, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
}

void AwaitStop(const RunLimits& limits) {
  while (!limits.stopped()) std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

}  // namespace

void RunLab(const LabOptions& options, std::ostream& report) {
  const TemporaryDirectory scratch;
  const std::string private_socket = "unix:" + (scratch.path() / "socket").string();
  Server server({.listen = options.listen.empty() ? private_socket : options.listen,
                 .web = options.web,
                 .web_routes = LabRoutes(),
                 .sessions = {.local_hosts = options.config.gymnasium->hosts()}});
  const Client client({server.address().Text()});
  const Config& config = options.config;
  client.CreateSession({kSession, config.body, config.seed, config.replicas});
  client.SetPace(kSession, {.real_time = options.speed});
  report << kReadyPrefix << server.address().Text() << "\n"
         << kWebPrefix << server.web_url() << "\nStop it with Ctrl-C.\n"
         << std::flush;
  if (options.open_browser) OpenBrowser(server.web_url());

  const Notify notify = [](const std::string& line) { std::cerr << line + "\n"; };
  AgentLoop agents(config.agent, config.seed, config.replicas);
  ForkRunner forks(client, notify);
  forks.Serve(agents);
  const Hosts& hosts = server.sessions().hosts();
  std::atomic<bool> stop = false;
  const Ticker watch(std::chrono::milliseconds(20), [&] {
    if ((options.stop != nullptr && *options.stop) || !hosts.Failures().empty()) stop = true;
  });
  const RunLimits limits{.stop = &stop};
  try {
    RunAndReconnect(agents, client, {kSession}, limits, notify);
  } catch (const SystemError& error) {
    // The user may close this session, and go on with its forks.
    notify(error.what());
    AwaitStop(limits);
  }
  if (const std::string failures = hosts.Failures(); !failures.empty())
    throw SystemError("{}", failures);
}

void ShowLabOf(const std::string& server, const std::string& token, const LabOptions& options,
               std::ostream& report) {
  Routes routes = GrpcWebRoutes(Address::Parse(server), token);
  Client({.address = server, .token = token}).GetCatalog();  // Says so if the server is not there.
  routes.merge(LabRoutes());
  // A page that frames the lab cannot lure anyone into clicking on it, unless it has the token.
  routes["/"].answer = [page = routes["/"].answer,
                        framed = !token.empty()](const WebRequest& asked) {
    WebResponse response = page(asked);
    response.may_be_framed = framed;
    return response;
  };
  Address address = Address::Parse(options.web);
  const WebServer web(address, WebSite({.token = token}, {address.host}, std::move(routes)));
  address.port = web.port();
  const std::string url = fmt::format("http://{}/", address.Text());
  report << kWebPrefix << url << "\nStop it with Ctrl-C.\n" << std::flush;
  if (options.open_browser) OpenBrowser(url);
  AwaitStop({.stop = options.stop});
}

}  // namespace spikeloop
