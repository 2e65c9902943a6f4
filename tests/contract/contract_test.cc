// Plays scenario.json, which docs/reference/protocol.md describes, through the C++ client.
#include <nlohmann/json.hpp>

#include "spikeloop/client/client.h"
#include "spikeloop/client/recorder.h"
#include "spikeloop/core/digest.h"
#include "spikeloop/proto/messages/checkpoint_file.h"
#include "spikeloop/proto/messages/convert_spikes.h"
#include "spikeloop/server/server.h"
#include "spikeloop/tests/support/process.h"
#include "spikeloop/tests/support/test_host.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

using Json = nlohmann::json;

Spikes SpikesOfPairs(const Json& pairs) {
  Spikes spikes;
  for (const Json& pair : pairs) spikes.push_back({pair.at(0).get<int>(), pair.at(1).get<int>()});
  return spikes;
}

std::vector<Spikes> ActionOf(const Json& lists) {
  std::vector<Spikes> action;
  for (const Json& list : lists) action.push_back(SpikesOfPairs(list));
  return action;
}

BodySpec BodyOf(const Json& from) {
  return {from.at("kind").get<std::string>(), from.at("settings").get<Settings>()};
}

FaultSpec FaultOf(const Json& step) {
  FaultSpec fault = {step.at("kind").get<std::string>(), step.at("target").get<std::string>(),
                     step.at("settings").get<Settings>(), step.at("id").get<std::string>()};
  if (step.contains("replica")) fault.replica = step.at("replica").get<int>();
  return fault;
}

/// The scenario's hosted body, which goes round its list of frames.
class ScenarioWheel {
 public:
  explicit ScenarioWheel(const Json& body) : frames_(body.at("frames")) {}

  static BodyDescription Offer(const Json& body) {
    const Json& gain = body.at("gain");
    return {.kind = body.at("kind").get<std::string>(),
            .wiring = {PortsOf(body.at("sensors")), PortsOf(body.at("actuators"))},
            .frame_ticks = body.at("frame_ticks").get<int>(),
            .metrics = {{"score"}},
            .specs = {{.name = "gain",
                       .default_value = gain.at("default").get<std::string>(),
                       .range = {0, gain.at("max").get<double>()},
                       .live = true}}};
  }

  void operator()(const v1::InstanceStep& step, v1::HostedFrame& answer) {
    Instance& instance = instances_[step.instance()];
    if (step.has_seed()) instance.place = step.seed();
    if (!step.settings().empty()) instance.gain = std::stof(step.settings().at("gain"));
    const Json& from = frames_.at(instance.place++ % frames_.size());

    HostedFrame hosted;
    Frame& frame = hosted.frame;
    frame.sensors = SpikesOfPairs(from.at("sensors"));
    for (int i = 0; i < step.actuators().ticks_size(); ++i)
      frame.sensors.push_back({step.actuators().ticks(i), step.actuators().channels(i)});
    for (const Json& tick : from.at("stimulation")) frame.stimulation.push_back({tick.get<int>()});
    frame.rewards = Weighted(from.at("rewards"), instance.gain);
    frame.punishments = Weighted(from.at("punishments"), 1);
    if (from.at("end") == "terminated") frame.end = EpisodeEnd::kTerminated;
    if (from.at("end") == "truncated") frame.end = EpisodeEnd::kTruncated;
    if (from.contains("score")) hosted.gains = {{from.at("score").get<double>(), 1}};
    wire::WriteHostedFrame(hosted, &answer);
  }

 private:
  struct Instance {
    std::uint64_t place = 0;
    float gain = 0;
  };

  static Ports PortsOf(const Json& list) {
    Ports ports;
    for (const Json& port : list)
      ports.push_back({port.at("name").get<std::string>(), port.at("size").get<int>()});
    return ports;
  }

  static Spikes Weighted(const Json& pairs, float gain) {
    Spikes spikes;
    for (const Json& pair : pairs)
      spikes.push_back({pair.at(0).get<int>(), 0, gain * pair.at(1).get<float>()});
    return spikes;
  }

  std::vector<Json> frames_;
  std::map<std::uint64_t, Instance> instances_;
};

std::string ScenarioStepOf(const Event& event) {
  if (std::holds_alternative<AddFault>(event)) return "fault";
  if (std::holds_alternative<ClearFaults>(event)) return "clear";
  return std::holds_alternative<SwapBody>(event) ? "swap" : Summarize(event);
}

Json ScenarioSummaryOf(const History& history) {
  Json summary = {
      {"phases", Json::array()}, {"events", Json::array()}, {"findings", Json::array()}};
  for (const Phase& phase : history.phases) {
    const Sample& last = phase.samples.back();
    double surprisal = 0;
    for (const Sample& sample : phase.samples)
      surprisal += static_cast<double>(sample.surprisal.frames) * sample.surprisal.mean;
    summary["phases"].push_back({{"name", phase.name},
                                 {"samples", phase.samples.size()},
                                 {"tick", last.tick},
                                 {"rewards", last.rewards},
                                 {"punishments", last.punishments},
                                 {"score", MetricBetween(phase.samples[0], last, 0).value_or(-1)},
                                 {"surprisal", surprisal}});
  }
  for (const AppliedEvent& e : history.events) {
    summary["events"].push_back(
        fmt::format("{} {} {} {}", ScenarioStepOf(e.event), e.frame, e.tick, e.epoch));
  }
  for (const AgentFinding& f : history.findings) {
    summary["findings"].push_back(
        fmt::format("{} {} {} {} {}", f.kind, f.target, f.response, f.noticed_tick, f.tick));
  }
  return summary;
}

class Contract : public testing::TestWithParam<SessionTransport> {
 protected:
  static Json Scenario() {
    Json scenario = Json::parse(Contents(SourcePath("tests/contract/scenario.json")));
    EXPECT_EQ(scenario.at("version").get<int>(), 1);
    return scenario;
  }

  void Play(const Json& part) {
    if (part.contains("body")) {
      const Json& body = part.at("body");
      host_ = std::make_unique<TestHost>(options_, ScenarioWheel::Offer(body), 0, nullptr,
                                         ScenarioWheel(body));
    }
    Begin(part.at("session"));
    for (const Json& step : part.at("steps")) Take(step);
    EXPECT_EQ(Result().dump(), part.at("expected").dump());
    EXPECT_EQ(Json(client_.GetSession(attach_.session).digests).dump(),
              part.at("expected").at("digests").dump());
  }

 private:
  void Attach(const std::string& session) {
    attach_ = {.session = session, .agent_id = "runner", .can_save = true};
    link_ = client_.Attach(attach_, GetParam());
    attach_.server_id = link_->info().server_id;
    attach_.session_id = link_->info().session_id;
  }

  void Begin(const Json& session) {
    client_.CreateSession({.name = "contract",
                           .body = BodyOf(session),
                           .seed = std::stoull(session.at("seed").get<std::string>()),
                           .replicas = session.at("replicas").get<int>()});
    Attach("contract");
    const std::size_t replicas = link_->observation().replicas.size();
    digests_.resize(replicas);
    terminated_.resize(replicas);
    Count(std::vector<Spikes>(replicas));
  }

  void Take(const Json& step) {
    const auto what = step.at("do").get<std::string>();
    if (what == "act") {
      Act(step);
    } else if (what == "fault") {
      client_.ApplyEvent(attach_.session, AddFault{FaultOf(step)});
    } else if (what == "clear") {
      client_.ApplyEvent(attach_.session, ClearFaults{step.at("id").get<std::string>()});
    } else if (what == "swap") {
      client_.ApplyEvent(attach_.session, SwapBody{BodyOf(step)});
    } else if (what == "refuse") {
      Refuse(step);
    } else if (what == "reconnect") {
      Reconnect();
    } else if (what == "find") {
      Find(step);
    } else if (what == "history") {
      CheckHistory(step);
    } else if (what == "record") {
      recorder_ = std::make_unique<Recorder>(client_, attach_.session, recording_, true);
    } else if (what == "replay") {
      CheckRecording(step);
    } else if (what == "restore") {
      Restore(step);
    } else {
      FAIL() << "unknown step: " << what;
    }
  }

  Json Result() const {
    const Observation& last = link_->observation();
    std::vector<std::string> digests;
    for (const Digest& digest : digests_) digests.push_back(digest.Hex());
    return {
        {"frame", last.frame},       {"tick", last.tick},
        {"epoch", last.epoch},       {"sensor_channels", ChannelCount(last.body->wiring.sensors)},
        {"terminated", terminated_}, {"digests", digests}};
  }

  void Act(const Json& step) {
    std::vector<AgentNote> notes;
    if (step.contains("surprisal")) notes = {{.surprisal = step.at("surprisal").get<float>()}};
    const Json& actions = step.at("actions");
    for (std::size_t i = 0; i < step.at("frames").get<std::size_t>(); ++i) {
      const std::vector<Spikes> action = ActionOf(actions.at(i % actions.size()));
      if (link_->TryStepWithNotes(action, notes) != StepOutcome::kFrame) link_->Step(action);
      Count(action);
    }
  }

  /// Takes in the newest frame, and the action that led to it.
  void Count(const std::vector<Spikes>& action) {
    for (std::size_t r = 0; r < action.size(); ++r) {
      const Frame& frame = link_->observation().replicas.at(r);
      digests_.at(r).Add(action[r]);
      digests_.at(r).Add(frame);
      if (frame.end == EpisodeEnd::kTerminated) ++terminated_.at(r);
    }
  }

  void Refuse(const Json& step) {
    ASSERT_EQ(step.at("code").get<std::string>(), "INVALID_ARGUMENT");
    try {
      link_->Step(ActionOf(step.at("action")));
      ADD_FAILURE() << "the action was taken";
    } catch (const UserError& error) {
      EXPECT_EQ(error.refusal(), Refusal::kInvalid);
      EXPECT_THAT(error.what(), HasSubstr(step.at("says").get<std::string>()));
    }
  }

  /// The old link is still open, as a dead connection would seem to be.
  void Reconnect() {
    std::unique_ptr<SessionLink> next = client_.Attach(attach_, GetParam());
    EXPECT_EQ(next->observation().frame, link_->observation().frame);
    EXPECT_EQ(next->observation().replicas, link_->observation().replicas);
    link_ = std::move(next);
  }

  void Find(const Json& step) {
    const AgentFinding finding = {link_->observation().tick, step.at("noticed_tick").get<Ticks>(),
                                  step.at("kind").get<std::string>(),
                                  step.at("target").get<std::string>(),
                                  step.at("response").get<std::string>()};
    const AgentNote note = {.replica = step.at("replica").get<int>(), .findings = {finding}};
    link_->SendNotes({&note, 1});
  }

  void CheckHistory(const Json& step) const {
    const Json summary =
        ScenarioSummaryOf(client_.GetHistory(attach_.session, step.at("replica").get<int>()));
    EXPECT_TRUE(summary == step.at("expected")) << summary.dump();  // Their texts differ: 0.0, 0.
  }

  void CheckRecording(const Json& step) {
    recorder_->Finish();
    const Outcome replay = Spikeloop({"replay", recording_});
    EXPECT_EQ(replay.status, 0) << replay.err;
    EXPECT_THAT(replay.out, testing::StartsWith(fmt::format("all {} frames match, with {} event",
                                                            step.at("frames").get<int>(),
                                                            step.at("events").get<int>())));
    EXPECT_THAT(replay.out, Not(HasSubstr("cut off")));
  }

  void Restore(const Json& step) {
    const Observation before = link_->observation();
    const std::filesystem::path path = directory_.path() / "checkpoint";
    link_->SaveAgent(std::to_string(before.frame));
    WriteCheckpoint(path, client_.SaveSession(attach_.session));
    link_.reset();
    client_.CloseSession(attach_.session);

    const Checkpoint checkpoint = ReadCheckpoint(path);
    EXPECT_EQ(checkpoint.agent, step.at("agent").get<std::string>());
    Attach(client_.RestoreSession(attach_.session + "-restored", checkpoint).name);
    EXPECT_EQ(link_->observation().frame, before.frame);
    EXPECT_EQ(link_->observation().replicas, before.replicas);
  }

  TemporaryDirectory directory_;
  std::string recording_ = directory_.path() / "recording";
  Server server_{{.listen = "127.0.0.1:0"}};
  ClientOptions options_ = {server_.address().Text()};
  Client client_{options_};
  std::unique_ptr<TestHost> host_;
  std::unique_ptr<Recorder> recorder_;
  AttachOptions attach_;
  std::unique_ptr<SessionLink> link_;
  std::vector<Digest> digests_;
  std::vector<int> terminated_;
};

TEST_P(Contract, TheScenarioGivesTheDigestsThatItGivesInEveryClient) { Play(Scenario()); }

TEST_P(Contract, SoDoesItsPartWithAHostedBody) { Play(Scenario().at("hosted")); }

INSTANTIATE_TEST_SUITE_P(Transports, Contract,
                         testing::Values(SessionTransport::kGrpc, SessionTransport::kShm));

}  // namespace
}  // namespace spikeloop
