// An agent's findings and surprisal on their way to its session, on each transport.
#include <future>

#include "spikeloop/client/agent/agent_loop.h"
#include "spikeloop/client/client.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/server/server.h"
#include "spikeloop/tests/support/playing.h"

namespace spikeloop {
namespace {

class NotesOnTheirWay : public testing::TestWithParam<std::string> {
 protected:
  NotesOnTheirWay() {
    SessionSpec spec = GridSession();
    spec.replicas = 3;
    client_.CreateSession(spec);
  }

  std::unique_ptr<SessionLink> Attach(bool can_save = false) {
    const AttachOptions options = {.session = "s", .can_save = can_save};
    if (GetParam() == "embedded") return server_.sessions().Attach(options);
    return client_.Attach(options,
                          GetParam() == "shm" ? SessionTransport::kShm : SessionTransport::kGrpc);
  }

  /// Replica 1 never has anything to say, and replica 2 has a finding in every tenth frame.
  static std::vector<AgentNote> NotesOn(const Observation& observation) {
    if (observation.frame % 7 == 6) return {};
    std::vector<AgentNote> notes = {{0, static_cast<float>(observation.frame) / 3}, {2}};
    if (observation.frame % 10 == 0)
      notes[1].findings = {{observation.tick, 0, "dead", "sensor/é", "ignored"}};
    return notes;
  }

  static StepOutcome StepWithNotes(SessionLink& link) {
    return link.TryStepWithNotes(AnswerTo(link.observation()), NotesOn(link.observation()));
  }

  Server server_{{.listen = "127.0.0.1:0"}};
  Client client_{{server_.address().Text()}};
};

TEST_P(NotesOnTheirWay, GiveTheHistoryOfASimulationAndChangeNoDigest) {
  SessionSpec spec = GridSession();
  spec.replicas = 3;
  Simulation noted(spec);
  Simulation silent(spec);
  Play(silent, 601);
  for (int frame = 0; frame <= 600; ++frame) {
    Play(noted, 1);
    noted.TakeNotes(noted.observation().tick, NotesOn(noted.observation()));
  }

  const std::unique_ptr<SessionLink> link = Attach();
  while (link->observation().frame < 600) StepWithNotes(*link);
  link->SendNotes(NotesOn(link->observation()));
  for (int k = 0; k < 3; ++k) EXPECT_EQ(client_.GetHistory("s", k), noted.HistoryOf(k));
  const SessionInfo info = client_.GetSession("s");
  EXPECT_EQ(info.digests, silent.Info().digests);
  EXPECT_EQ(info.surprisal, 200);
  EXPECT_EQ(info.recent_findings, noted.Info().recent_findings);
  EXPECT_EQ(info.recent_findings.at(7).finding.tick, link->observation().tick);
}

TEST_P(NotesOnTheirWay, AreInAForkOfTheirFrameAndCountOnceHoweverOftenTheStepIsTried) {
  const std::unique_ptr<SessionLink> link = Attach(/*can_save=*/true);
  client_.SetPace("s", {.paused = true});
  auto fork = std::async(std::launch::async, [&] { return client_.ForkSession("s", "fork"); });
  while (StepWithNotes(*link) != StepOutcome::kSaveAgent) {
  }
  link->SaveAgent("state");
  EXPECT_EQ(fork.get().finding_count, 1);
  client_.SetPace("s", {.paused = false});
  while (StepWithNotes(*link) != StepOutcome::kFrame) {
  }
  EXPECT_EQ(client_.GetHistory("s", 2).findings.size(), 1U);
  EXPECT_EQ(client_.GetHistory("s").phases.at(0).samples.at(1).surprisal.frames, 1);
}

TEST_P(NotesOnTheirWay, AreKeptEvenIfTheirActionIsTooLate) {
  const std::unique_ptr<SessionLink> link = Attach();
  client_.SetPace("s", {.real_time = 100});
  ASSERT_TRUE(Eventually([&] { return client_.GetSession("s").frames > 5; }));
  EXPECT_EQ(StepWithNotes(*link), StepOutcome::kFrame);
  EXPECT_EQ(client_.GetHistory("s", 2).findings.at(0).tick, 0);
}

TEST_P(NotesOnTheirWay, AreRefusedTogetherWithTheirAction) {
  const std::unique_ptr<SessionLink> link = Attach();
  std::vector<Spikes> actions(3);
  const std::vector<AgentNote> bad = {{0, 1.0F, {{0, 0, "dead", "\xff"}}}};
  EXPECT_THAT([&] { link->TryStepWithNotes(actions, bad); },
              testing::ThrowsMessage<UserError>(HasSubstr("must be UTF-8")));
  actions[0] = {{999, 0}};
  EXPECT_THROW(link->TryStepWithNotes(actions, NotesOn(link->observation())), UserError);
  const SessionInfo info = client_.GetSession("s");
  EXPECT_EQ(std::tuple(info.frames, info.finding_count, info.surprisal.has_value()),
            std::tuple(1, 0, false));
  EXPECT_EQ(StepWithNotes(*link), StepOutcome::kFrame);
}

/// Breaks at the first step that carries a finding, either before or after the session has got it.
class BreakingLink final : public SessionLink {
 public:
  BreakingLink(SessionLink& link, bool delivers) : link_(link), delivers_(delivers) {}

  const SessionLinkInfo& info() const override { return link_.info(); }
  const Observation& observation() const override { return link_.observation(); }
  StepOutcome TryStep(std::span<const Spikes> actions) override { return link_.TryStep(actions); }
  StepOutcome TryStepWithNotes(std::span<const Spikes> actions,
                               std::span<const AgentNote> notes) override {
    if (notes.empty() || notes[0].findings.empty()) return link_.TryStepWithNotes(actions, notes);
    if (delivers_) link_.TryStepWithNotes(actions, notes);
    throw Unavailable("broken");
  }
  void SaveAgent(std::string_view state) override { link_.SaveAgent(state); }
  const AgentRequest& request() const override { return link_.request(); }
  void Respond(const AgentResponse& response) override { link_.Respond(response); }

 private:
  SessionLink& link_;
  bool delivers_;
};

TEST_P(NotesOnTheirWay, OfAnAgentLoopAreNeitherLostNorDoubledByABrokenLink) {
  const Config config = LoadConfig("grid3", {"agent.rule=rehearsal", "agent.self_model=true"});
  SessionSpec spec = config.Session("s");
  spec.timeline.push_back({200'000, AddFault{{"permute", "actuator/left,right"}}});
  const RunLimits limits = {220'000};
  const auto start = [&] {
    client_.CloseSession("s");
    client_.CreateSession(spec);
    return AgentLoop(config.agent, config.seed, 1);
  };
  start().Run(*Attach(), limits);
  const History unbroken = client_.GetHistory("s");
  ASSERT_THAT(unbroken.findings, Not(IsEmpty()));

  for (const bool delivers : {false, true}) {
    AgentLoop loop = start();
    std::unique_ptr<SessionLink> link = Attach();
    BreakingLink breaking(*link, delivers);
    EXPECT_THROW(loop.Run(breaking, limits), Unavailable);
    link.reset();
    loop.Run(*Attach(), limits);
    EXPECT_EQ(client_.GetHistory("s"), unbroken) << delivers;
  }
}

INSTANTIATE_TEST_SUITE_P(Transports, NotesOnTheirWay, testing::Values("embedded", "shm", "grpc"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace spikeloop
