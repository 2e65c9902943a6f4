// Runs a controller on a session of the embedded server, with no Python between the frames.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "spikeloop/client/agent/agent_forks.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/engine/controller.h"
#include "spikeloop/engine/embedded_server.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/report/findings_svg.h"
#include "spikeloop/experiment/report/results.h"
#include "spikeloop/experiment/terminal/ticker.h"

namespace spikeloop::engine {
namespace {

/// How long Python waits for its turn to show progress and to handle signals.
constexpr std::chrono::milliseconds kSlice(100);

std::unique_ptr<SessionLink> AttachTo(const Sessions& sessions, const std::string& session) {
  return sessions.Attach({.session = session, .can_save = true, .takes_requests = true});
}

std::shared_ptr<AgentForks> ForksIn(const std::shared_ptr<Sessions>& sessions) {
  const auto fetch = [sessions](const std::string& fork) { return sessions->Save(fork).agent; };
  const auto play = [sessions](AgentLoop& loop, const std::string& fork, const RunLimits& limits) {
    const std::unique_ptr<SessionLink> link = AttachTo(*sessions, fork);
    loop.Run(*link, limits);
    link->SaveAgent(loop.Save());
  };
  return MakeForThisProcess<AgentForks>(fetch, play, nullptr);
}

/// Attaches a controller to a session, and runs it in slices of time. Until it finishes, it also
/// runs the forks that ask for a copy of the agent.
class Driver {
 public:
  Driver(Controller& controller, const EmbeddedServer& server, const std::string& session)
      : controller_(controller), server_(server), forks_(ForksIn(server.sessions())) {
    controller.Use([&](AgentLoop& /*loop*/) {
      link_ = AttachTo(*server.sessions(), session);
      controller.Expect(link_->observation());
    });
  }

  std::tuple<std::int64_t, Ticks> Advance(Ticks until, std::int64_t last_frame) {
    return controller_.Use([&](AgentLoop& loop) {
      const Hosts& hosts = server_.sessions()->hosts();
      std::atomic<bool> stop = false;
      const Ticker ticker(kSlice, [&] { stop = true; });
      if (!link_) throw UserError(Refusal::kWrongState, "the run has finished");
      forks_->Serve(loop);
      loop.Run(*link_, {until, &stop, last_frame});
      const Observation& observation = link_->observation();
      controller_.Remember(observation);
      if (const std::string failures = hosts.Failures(); !failures.empty())
        throw SystemError("{}", failures);
      return std::tuple(observation.frame, observation.end_tick());
    });
  }

  void Finish() {
    controller_.Use([&](AgentLoop& loop) {
      forks_.reset();
      if (const std::unique_ptr<SessionLink> link = std::move(link_)) link->SaveAgent(loop.Save());
    });
  }

 private:
  Controller& controller_;
  const EmbeddedServer server_;
  // These two are used only within Controller::Use.
  std::shared_ptr<AgentForks> forks_;
  std::unique_ptr<SessionLink> link_;
};

/// A config, with the hosts of its Gymnasium bodies.
struct Experiment {
  Experiment(const nb::bytes& name, const std::optional<std::string>& text,
             const std::vector<std::string>& overrides, const std::vector<std::string>& imports,
             const std::optional<std::string>& freeze) {
    const std::string file(ViewOf(name));
    const WithoutGil unlocked;
    ConfigNode root = text ? ParseDict(*text, file) : LoadConfigNode(file);
    for (const std::string& assignment : overrides) ApplyOverride(root, assignment);
    config = ReadConfig(root, {},
                        std::make_shared<GymnasiumBodies>(GymnasiumBodies::Use::kRun, imports));
    if (freeze) config.FreezeAt(*freeze);
  }

  EmbeddedServer Start(const std::string& session) const {
    const WithoutGil unlocked;
    EmbeddedServer server(config.gymnasium->hosts());
    server.sessions()->Create(config.Session(session));
    return server;
  }

  /// Hands the hosts to a server that is running.
  void Offer(const EmbeddedServer& server) const {
    const WithoutGil unlocked;
    for (const std::shared_ptr<LocalHost>& host : config.gymnasium->hosts())
      server.sessions()->hosts().Join(host);
  }

  std::unique_ptr<Controller> MakeController(Controller* trained) const {
    AgentLoop agents =
        Unlocked([&] { return AgentLoop(config.agent, config.seed, config.replicas); });
    if (trained != nullptr) trained->Use([&](const AgentLoop& loop) { agents.Adopt(loop); });
    return std::make_unique<Controller>(std::move(agents), config.seed);
  }

  Config config;
};

/// Returns what `spikeloop run` would report: its digest, curve.csv, curve.svg and its tables.
auto Report(const EmbeddedServer& server, const std::string& name, const std::string& title) {
  const WithoutGil unlocked;
  const std::shared_ptr<Session> session = server.sessions()->Find(name);
  RunResult result{session->Info()};
  for (int k = 0; k < session->replicas(); ++k) result.replicas.push_back(session->HistoryOf(k));
  return std::tuple(result.digest(), FormatCurveCsv(result.replicas),
                    FormatRunSvg(result.replicas, result.session.body.frame_ticks,
                                 TitleOf(title, result.session.seed, session->replicas())),
                    Utf8(FormatPhaseTable(result) + FormatFindingTable(result)));
}

}  // namespace

void BindRuns(nb::module_& module) {
  using nb::arg;
  using Text = const std::optional<std::string>&;
  using Texts = const std::vector<std::string>&;
  nb::class_<Driver>(module, "Driver")
      .def(nb::init<Controller&, const EmbeddedServer&, const std::string&>(),
           nb::keep_alive<1, 2>())
      .def("advance", &Driver::Advance)
      .def("finish", &Driver::Finish);
  nb::class_<Experiment>(module, "Experiment")
      .def(nb::init<const nb::bytes&, Text, Texts, Texts, Text>(), arg(), arg().none(), arg(),
           arg(), arg().none())
      .def("start", &Experiment::Start)
      .def("offer", &Experiment::Offer)
      .def("make_controller", &Experiment::MakeController, arg().none())
      .def("end_tick", [](const Experiment& self) { return self.config.EndTick(); })
      .def("text", [](const Experiment& self) { return Utf8(FormatYaml(ToConfig(self.config))); });
  module.def("report", Report);
}

}  // namespace spikeloop::engine
