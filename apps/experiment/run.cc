#include "spikeloop/experiment/run.h"

#include <iostream>

#include "spikeloop/client/agent/agent_loop.h"
#include "spikeloop/client/agent/fork_runner.h"
#include "spikeloop/client/client.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/experiment/earlier.h"
#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/report/findings_svg.h"
#include "spikeloop/experiment/report/report.h"
#include "spikeloop/experiment/run_recorder.h"
#include "spikeloop/experiment/saved_agents.h"
#include "spikeloop/experiment/server_process.h"
#include "spikeloop/experiment/terminal/progress.h"
#include "spikeloop/experiment/terminal/ticker.h"
#include "spikeloop/proto/messages/checkpoint_file.h"
#include "spikeloop/server/server.h"

namespace spikeloop {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr const char* kConfigFile = "config.resolved.yaml";
constexpr const char* kSummaryFile = "summary.json";
constexpr const char* kCsvFile = "curve.csv";
constexpr const char* kSvgFile = "curve.svg";
constexpr const char* kReportFile = "report.html";
constexpr const char* kCheckpointFile = "run.checkpoint";
/// Less than any run's files take: a disk without this much is known to be full from the start.
constexpr std::size_t kLeastRoom = 16 << 10;

/// A run's server: in this process, or in a child.
class OwnServer {
 public:
  explicit OwnServer(const RunOptions& options) : transport_(options.transport) {
    const std::string listen =
        options.listen.empty() ? "unix:" + (scratch_.path() / "socket").string() : options.listen;
    const std::vector<std::shared_ptr<LocalHost>> hosts = options.config.gymnasium->hosts();
    if (transport_ == Transport::kEmbedded || !hosts.empty()) {
      embedded_.emplace(ServerOptions{.listen = listen,
                                      .web = options.web,
                                      .web_routes = options.web_routes,
                                      .sessions = {.local_hosts = hosts},
                                      .ping_clients = false});
    } else {
      std::vector<std::string> flags = {"--listen", listen, "--threads",
                                        std::to_string(options.threads)};
      if (!options.web.empty()) flags.insert(flags.end(), {"--web", options.web});
      for (const std::string& plugin : options.plugins) flags.push_back("--plugin=" + plugin);
      child_.emplace(options.program, flags, scratch_.path());
    }
    client_.emplace(ClientOptions{address()});
  }

  std::string address() const {
    return embedded_ ? embedded_->address().Text() : child_->address();
  }
  std::string web_url() const { return embedded_ ? embedded_->web_url() : child_->web_url(); }
  const Client& client() const { return *client_; }

  std::unique_ptr<SessionLink> Attach() {
    const AttachOptions attach{.session = kRunSession, .can_save = true, .takes_requests = true};
    if (transport_ == Transport::kEmbedded) return embedded_->sessions().Attach(attach);
    return client_->Attach(
        attach, transport_ == Transport::kShm ? SessionTransport::kShm : SessionTransport::kGrpc);
  }

  /// Null if the server is a child.
  std::shared_ptr<const Hosts> hosts() {
    return embedded_ ? embedded_->sessions().shared_hosts() : nullptr;
  }
  std::string HostFailures() { return embedded_ ? hosts()->Failures() : ""; }

  std::string Explain(const Unavailable& error) {
    if (std::string failures = HostFailures(); !failures.empty()) return failures;
    return child_ ? child_->DescribeExit() : error.what();
  }

 private:
  Transport transport_;
  TemporaryDirectory scratch_;
  std::optional<Server> embedded_;
  std::optional<ServerProcess> child_;
  std::optional<Client> client_;
};

class Run {
 public:
  explicit Run(const RunOptions& options) : options_(options), config_(options.config) {
    if (!options.resume.empty()) {
      resumed_ = ReadCheckpoint(options.resume);
      AboutFile(options.resume, [&] {
        config_ = ResumedConfig(*resumed_, options.config, options.stated,
                                [](const std::string& line) { std::cerr << line + "\n"; });
        agents_.emplace(AgentLoop::Restore(resumed_->agent));
      });
    } else {
      agents_.emplace(StartAgents(config_, config_.replicas, options.load));
    }
    config_text_ = FormatYaml(ToConfig(config_));
    folder_.emplace(options.out,
                    std::vector<std::string>{kCheckpointFile, kConfigFile, kSummaryFile, kCsvFile,
                                             kSvgFile, kReportFile},
                    kLeastRoom);
    if (!options.record.empty()) folder_->RefuseOwnFile(options.record);
  }

  RunResult Play(std::ostream& report) {
    OwnServer server(options_);
    try {
      return Play(server, report);
    } catch (const Unavailable& error) {
      const std::string cause = server.Explain(error);
      if (so_far_.phases.empty()) throw SystemError("{}", cause);
      WriteCurve({&so_far_, 1}, frame_ticks_so_far_);
      throw SystemError("{}; the curve so far is in {}{}", cause, options_.out.string(),
                        checkpointed_ ? ", with a checkpoint for --resume" : "");
    }
  }

 private:
  RunResult Play(OwnServer& server, std::ostream& report) {
    const Client& client = server.client();
    const SessionInfo start =
        resumed_ ? AboutFile(options_.resume,
                             [&] { return client.RestoreSession(kRunSession, *resumed_); })
                 : client.CreateSession(config_.Session(kRunSession));
    if (!options_.listen.empty())
      std::cerr << fmt::format("session '{}' is at {}\n", kRunSession, server.address());
    if (!options_.web.empty()) report << kWebPrefix << server.web_url() << "\n" << std::flush;
    std::error_code absent;
    const bool in_place =
        std::filesystem::equivalent(options_.resume, options_.out / kCheckpointFile, absent);
    const std::unique_ptr<Recorder> recorder =
        options_.record.empty()
            ? nullptr
            : StartRunRecorder(client, kRunSession, options_.record, resumed_, in_place);
    if (!in_place) folder_->KeepEarlier(/*trivial=*/kConfigFile);
    // An earlier run's results would pass for this one's. Its checkpoint stays until there is a
    // newer.
    for (const char* name : {kSummaryFile, kCsvFile, kSvgFile, kReportFile}) folder_->Remove(name);
    folder_->Write(kConfigFile, config_text_);

    RunResult result;
    const std::unique_ptr<SessionLink> link = server.Attach();
    const Ticks end = config_.EndTick();
    {
      ForkRunner forks(client, nullptr);
      forks.Serve(*agents_);
      Progress progress(start.tick, end);
      const Ticker ticker(100ms, [&] { LookAfter(server, progress, recorder.get()); });
      const Clock::time_point began = Clock::now();
      agents_->Run(*link, {end, &stop_}, [](const std::string& /*line*/) {});
      result.loop_seconds = Seconds(Clock::now() - began).count();
      // Also answers the ticker, if that is waiting to write a checkpoint.
      link->SaveAgent(agents_->Save());
    }
    result.session = client.SetPace(kRunSession, {.paused = true});
    result.interrupted = result.session.tick < end;
    for (int k = 0; k < result.session.replicas(); ++k)
      result.replicas.push_back(client.GetHistory(kRunSession, k));

    report << FormatPhaseTable(result) << FormatFindingTable(result) << std::flush;
    folder_->Write(kSummaryFile, FormatSummary(result));
    WriteCurve(result.replicas, result.session.body.frame_ticks);
    const Checkpoint last = WriteRunCheckpoint(client, recorder.get());
    if (recorder) recorder->Finish();
    const bool stalled = result.session.host_status == HostStatus::kStalled;
    const Showcase showcase = RecordShowcase(last, agents_->agents().front(), config_.seed,
                                             stalled ? nullptr : server.hosts());
    folder_->Write(kReportFile, FormatReport(Title(), result, showcase, config_text_));
    if (trouble_) std::rethrow_exception(trouble_);
    report << fmt::format("\n{} ticks in {:.1f} s, digest {}\nResults are in {}\n",
                          FormatCount(result.session.tick - start.tick), result.loop_seconds,
                          result.digest(), options_.out.string());
    return result;
  }

  /// All that goes on beside the loop. Any trouble stops the run.
  void LookAfter(OwnServer& server, Progress& progress, Recorder* recorder) {
    const Client& client = server.client();
    if ((options_.stop != nullptr && *options_.stop) || (recorder != nullptr && recorder->ended()))
      stop_ = true;
    if (stop_) return;
    try {
      if (const std::string failures = server.HostFailures(); !failures.empty())
        throw SystemError("{}; the results so far are in {}", failures, options_.out.string());
      const SessionInfo session = client.GetSession(kRunSession);
      if (Due(last_history_, 1) || so_far_.phases.empty() ||
          so_far_.phases.back().name != session.phase) {
        so_far_ = client.GetHistory(kRunSession);
        frame_ticks_so_far_ = session.body.frame_ticks;
      }
      progress.Show(session, so_far_);
      if (options_.checkpoint_seconds > 0 && Due(last_checkpoint_, options_.checkpoint_seconds))
        WriteRunCheckpoint(client, recorder);
      unanswered_ = false;
    } catch (const Unavailable&) {
      // A call times out if this process is suspended during it. The next one then succeeds.
      if (std::exchange(unanswered_, true)) StopWithTrouble();
    } catch (const std::exception&) {
      StopWithTrouble();
    }
  }

  void StopWithTrouble() {
    trouble_ = std::current_exception();
    stop_ = true;
  }

  static bool Due(Clock::time_point& last, double seconds) {
    if (Clock::now() - last < Seconds(seconds)) return false;
    last = Clock::now();
    return true;
  }

  Checkpoint WriteRunCheckpoint(const Client& client, Recorder* recorder) {
    Checkpoint checkpoint = client.SaveSession(kRunSession);
    checkpoint.config = config_text_;
    // After any crash the recording then reaches the checkpoint, and can be continued.
    if (recorder != nullptr) recorder->Sync();
    WriteCheckpoint(options_.out / kCheckpointFile, checkpoint);
    checkpointed_ = true;
    return checkpoint;
  }

  std::string Title() const { return TitleOf(options_.title, config_.seed, config_.replicas); }

  void WriteCurve(std::span<const History> replicas, int frame_ticks) const {
    folder_->Write(kCsvFile, FormatCurveCsv(replicas));
    folder_->Write(kSvgFile, FormatRunSvg(replicas, frame_ticks, Title()));
  }

  const RunOptions& options_;
  Config config_;
  std::string config_text_;
  std::optional<ResultFolder> folder_;
  std::optional<Checkpoint> resumed_;
  std::optional<AgentLoop> agents_;
  std::atomic<bool> stop_ = false;

  // The ticker's, while it lives.
  History so_far_;  ///< Of replica 0, in case the server dies.
  int frame_ticks_so_far_ = 1;
  Clock::time_point last_history_;
  Clock::time_point last_checkpoint_ = Clock::now();
  bool checkpointed_ = false;
  bool unanswered_ = false;
  std::exception_ptr trouble_;
};

}  // namespace

RunResult RunExperiment(const RunOptions& options, std::ostream& report) {
  if (!options.resume.empty() && !options.load.empty())
    throw UserError("give --resume or --load, not both");
  return Run(options).Play(report);
}

}  // namespace spikeloop
