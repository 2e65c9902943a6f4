#include <cmath>

#include "spikeloop/client/recorder.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/hosted/offer.h"
#include "spikeloop/server/storage/replay.h"
#include "spikeloop/tests/support/lab.h"
#include "spikeloop/tests/support/playing.h"
#include "spikeloop/tests/support/test_host.h"

namespace spikeloop {
namespace {

class Hosting : public Lab {
 protected:
  void SetUp() override {
    StartServer({"--state", PathOf("state")});
    host_.emplace(options());
  }

  ClientOptions options() const { return {.address = address()}; }
  Client client() const { return Client(options()); }

  std::unique_ptr<SessionLink> Open(const std::string& name, std::uint64_t seed = 1,
                                    int replicas = 1) {
    client().CreateSession({name, {"echo"}, seed, replicas});
    return client().Attach({name});
  }

  bool Becomes(HostStatus status, const std::string& session = "s") const {
    return Eventually([&] { return client().GetSession(session).host_status == status; });
  }

  void DropHost() {
    host_.reset();
    ASSERT_TRUE(Eventually([&] { return client().GetCatalog().Offers().empty(); }));
  }

  /// The actuator spikes that reached the body.
  static Spikes Echo(const Observation& observation) {
    Spikes spikes = observation.replicas[0].sensors;
    std::erase_if(spikes, [](const Spike& spike) { return spike.channel >= 4; });
    return spikes;
  }

  std::optional<TestHost> host_;
  const std::vector<Spikes> push_ = {{{1, 0}, {2, 3}}};
};

TEST_F(Hosting, AnOfferedBodyIsListedUntilItsHostLeaves) {
  EXPECT_THAT(Do({"bodies"}), AllOf(HasSubstr("echo (hosted)"), HasSubstr("chance/0-7")));
  EXPECT_EQ(client().DescribeBody({"echo", {{"gain", "2e0"}}}).settings.at("gain"), "2");
  EXPECT_THAT(ErrorOf([&] {
                client().DescribeBody({"echo", {{"gain", "11"}}});
              }),
              HasSubstr("gain: 11 is out of range"));
  EXPECT_THAT(ErrorOf([&] { client().DescribeBody({"ecko"}); }), HasSubstr("did you mean 'echo'"));
  DropHost();
  EXPECT_THAT(ErrorOf([&] {
                client().CreateSession({"s", {"echo", {}, EchoBody()}});
              }),
              HasSubstr("unknown body 'echo'"));
}

TEST_F(Hosting, FaultsActOnBothSidesOfTheHostAndOnItsSettings) {
  const auto link = Open("s");
  EXPECT_EQ(Echo(link->Step(push_)), push_[0]);
  Do({"fault", "add", "s", "dead", "actuator/push/0"});
  Do({"fault", "add", "s", "setting", "body/gain", "--set", "value=3"});
  Do({"fault", "add", "s", "dead", "sensor/chance"});
  EXPECT_THAT(link->Step(push_).replicas[0].sensors, ElementsAre(Spike{2, 3}));
  EXPECT_THAT(link->Step(push_).replicas[0].rewards, ElementsAre(Spike{0, 0, 3}));
  Do({"fault", "clear", "s"});
  EXPECT_THAT(link->Step(push_).replicas[0].rewards, ElementsAre(Spike{0, 0, 1}));
  EXPECT_EQ(client().GetSession("s").score, 0.25);
}

TEST_F(Hosting, AFaultWithAMemoryDeliversEachSpikeOnce) {
  const auto link = Open("s");
  Do({"fault", "add", "s", "delay", "actuator", "--set", "ticks=23"});
  EXPECT_THAT(Echo(link->Step(push_)), IsEmpty());
  const std::vector<Spikes> nothing(1);
  EXPECT_THAT(Echo(link->Step(nothing)), IsEmpty());
  EXPECT_THAT(Echo(link->Step(nothing)), ElementsAre(Spike{4, 0}, Spike{5, 3}));
  EXPECT_THAT(Echo(link->Step(nothing)), IsEmpty());
}

TEST_F(Hosting, ReplicaKIsTheSessionOfSeedPlusK) {
  Play(*Open("s", 5, 3), 20);
  Play(*Open("t", 7), 20);
  const std::vector<std::string> digests = client().GetSession("s").digests;
  EXPECT_EQ(digests[2], client().GetSession("t").digests[0]);
  EXPECT_NE(digests[2], digests[1]);
  EXPECT_EQ(host_->instances, 4);
  client().CloseSession("s");
  EXPECT_TRUE(Eventually([&] { return host_->instances == 1; }));
}

TEST_F(Hosting, ARecordingWithSwapsBothWaysReplaysWithoutTheHost) {
  SessionSpec spec = GridSession();
  spec.timeline = {{100, SwapBody{{"echo"}}},
                   {150, AddFault{{"drop", "actuator", {{"punish", "true"}}}}},
                   {150, AddFault{{"noise", "sensor"}}},
                   {400, SwapBody{{"grid"}}}};
  client().CreateSession(spec);
  Recorder recorder(client(), "s", PathOf("r"), true);
  Play(*client().Attach({"s"}), 40);
  recorder.Finish();
  EXPECT_TRUE(Eventually([&] { return host_->instances == 0; }));
  DropHost();
  const ReplayResult result = Replay(BlockReader(PathOf("r"), kRecordingFormat));
  EXPECT_EQ(result.difference, std::nullopt);
  EXPECT_EQ(result.digests, client().GetSession("s").digests);
  EXPECT_EQ(result.recording.hosted_frames, 30);
}

TEST_F(Hosting, ASessionWaitsForALostHostAndThenCutsTheEpisode) {
  const auto link = Open("s");
  Play(*link, 3);
  DropHost();
  EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
  EXPECT_THAT(Do({"sessions"}), HasSubstr("paused: its host is not connected"));
  EXPECT_EQ(Info("s")["host_status"], "absent");
  host_.emplace(options());
  EXPECT_EQ(link->Step(push_).replicas[0].end, EpisodeEnd::kTruncated);
  EXPECT_EQ(link->observation().frame, 4);
  EXPECT_EQ(link->Step(push_).replicas[0].end, EpisodeEnd::kNone);
}

TEST_F(Hosting, AStalledHostIsWaitedForAndGetsEachActionOnce) {
  const auto link = Open("s");
  host_->stalls = true;
  EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
  EXPECT_TRUE(Becomes(HostStatus::kStalled));
  EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
  EXPECT_FALSE(client().SaveSession("s").session.empty());
  host_->stalls = false;
  EXPECT_EQ(Echo(link->Step(push_)), push_[0]);
  EXPECT_EQ(host_->steps, 2);
}

TEST_F(Hosting, ASwapLeadsAwayFromAStalledHost) {
  const auto link = Open("s");
  host_->stalls = true;
  EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
  Do({"swap", "s", "grid"});
  EXPECT_EQ(link->Step(push_).body->kind, "grid");
  host_->stalls = false;
  EXPECT_TRUE(Eventually([&] { return host_->instances == 0; }));
}

TEST_F(Hosting, AFaultActsFromTheFrameThatItNames) {
  const auto link = Open("s");
  for (int round = 0; round < 20; ++round) {
    auto first_silent = std::async(std::launch::async, [&] {
      while (!Echo(link->Step(push_)).empty()) {
      }
      return link->observation().frame;
    });
    const AppliedEvent applied = client().ApplyEvent("s", AddFault{{"dead", "actuator"}});
    ASSERT_EQ(first_silent.get(), applied.frame);
    client().ApplyEvent("s", ClearFaults());
  }
}

TEST_F(Hosting, TheAgentKeepsItsStateAcrossALostHostAndARestart) {
  const auto agent = StartAgent("s", {"--set", "body=echo"});
  ASSERT_TRUE(Advances("s")) << agent->err();
  DropHost();
  const std::string learned = client().SaveSession("s").agent;
  server_->Signal(SIGTERM);
  ASSERT_EQ(server_->Wait(), 0);
  StartServer({"--state", PathOf("state")});
  ASSERT_TRUE(agent->Prints("reconnected"));
  EXPECT_TRUE(Becomes(HostStatus::kAbsent));
  EXPECT_TRUE(!learned.empty() && client().SaveSession("s").agent == learned);
  host_.emplace(options());
  EXPECT_TRUE(Advances("s"));
}

TEST_F(Hosting, AFirstFrameNeedsTheHost) {
  client().CreateSession({"s", {"echo"}});
  DropHost();
  EXPECT_THAT(ErrorOf<Unavailable>([&] { client().Attach({"s"}); }),
              HasSubstr("its host is not connected"));
}

TEST_F(Hosting, AnAgentWaitsForAHostThatLeftBeforeTheFirstFrame) {
  client().CreateSession({"s", {"echo"}});
  DropHost();
  const auto agent = StartAgent("s", {"--retry-for", "0.001"});
  const auto impatient = StartAgent("s");
  for (Process* each : {agent.get(), impatient.get()})
    ASSERT_TRUE(each->Prints("its host is not connected; waiting for the host")) << each->err();
  impatient->Signal(SIGINT);
  EXPECT_THAT(impatient->Wait(), testing::AnyOf(0, 128 + SIGINT));
  host_.emplace(options());
  EXPECT_TRUE(Advances("s"));
  EXPECT_THAT(agent->err(), Not(HasSubstr("no server")));
}

TEST_F(Hosting, AChangedOfferWaitsForASwap) {
  const auto link = Open("s");
  DropHost();
  BodyDescription changed = EchoBody();
  changed.frame_ticks = 12;
  host_.emplace(options(), changed);
  EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
  EXPECT_TRUE(Becomes(HostStatus::kChanged));
  Do({"swap", "s", "echo"});
  EXPECT_EQ(link->Step(push_).body->frame_ticks, 12);
}

TEST_F(Hosting, AnOfferWithAnotherLengthOfTickIsTheSameBody) {
  const auto link = Open("s");
  DropHost();
  BodyDescription slower = EchoBody();
  slower.tick_seconds = 0.01;
  host_.emplace(options(), slower);
  ASSERT_TRUE(Becomes(HostStatus::kReady));
  EXPECT_EQ(link->Step(push_).frame, 1);
}

TEST_F(Hosting, ASessionGoesOnWhenItsHostBeginsToStateACostAndExclusivePorts) {
  const auto link = Open("s");
  DropHost();
  BodyDescription stated = EchoBody();
  stated.wiring.actuators[0].exclusive = true;
  stated.wiring.punishment_cost = 1;
  host_.emplace(options(), stated);
  ASSERT_TRUE(Becomes(HostStatus::kReady));
  EXPECT_EQ(link->Step(push_).body->wiring, EchoBody().wiring);
  Do({"swap", "s", "echo"});
  EXPECT_EQ(link->Step(push_).body->wiring, stated.wiring);
}

TEST(HostOffers, DifferInTheirChannelsOrInTwoStatedCosts) {
  const auto costing = [](std::optional<double> cost) {
    BodyDescription body = EchoBody();
    body.wiring.punishment_cost = cost;
    return body;
  };
  EXPECT_TRUE(IsSameOffer(costing(1), costing(1)));
  EXPECT_TRUE(IsSameOffer(costing(1), costing(std::nullopt)));
  EXPECT_TRUE(IsSameOffer(costing(std::nullopt), costing(1)));
  EXPECT_FALSE(IsSameOffer(costing(0), costing(1)));

  BodyDescription wider = EchoBody();
  ++wider.wiring.sensors[0].size;
  EXPECT_FALSE(IsSameOffer(wider, EchoBody()));
  BodyDescription renamed = EchoBody();
  renamed.wiring.actuators[0].name = "other";
  EXPECT_FALSE(IsSameOffer(renamed, EchoBody()));
}

TEST_F(Hosting, AMachineServesOneSessionAtATime) {
  DropHost();
  host_.emplace(options(), EchoBody(), 1);
  EXPECT_THAT(ErrorOf([&] { Open("two", 1, 2); }), HasSubstr("runs 1 at once"));
  const auto link = Open("s");
  Do({"fork", "s", "t"});
  const auto second = client().Attach({"t"});
  EXPECT_EQ(second->TryStep(push_), StepOutcome::kWaiting);
  EXPECT_TRUE(Becomes(HostStatus::kBusy, "t"));
  client().CloseSession("s");
  EXPECT_EQ(second->Step(push_).replicas[0].end, EpisodeEnd::kTruncated);
}

TEST_F(Hosting, RealTimeRunsItWithoutAnAgentAndAWatcherGetsItsPictures) {
  client().CreateSession({"s", {"echo"}});
  Do({"realtime", "s", "10"});
  client().Watch("s", 0, 0.01, [](const View& view) { return view.shapes.at(0).width < 10; });
  Do({"pause", "s"});
  const SessionInfo paused = client().GetSession("s");
  EXPECT_EQ(paused.frames, host_->steps);
  EXPECT_EQ(paused.missed_deadlines, paused.frames - 1);
}

TEST_F(Hosting, BadOffersAreRefusedByCause) {
  using Change = std::function<void(BodyDescription&)>;
  for (const auto& [change, cause] : std::vector<std::pair<Change, std::string>>{
           {[](auto& body) { body.kind = "echo"; }, "has a host already"},
           {[](auto& body) { body.kind = "grid"; }, "server's own"},
           {[](auto& body) { body.kind = "../x"; }, "kind"},
           {[](auto& body) { body.wiring.actuators.clear(); }, "one actuator"},
           {[](auto& body) { body.wiring.sensors[0].size = 1 << 30; }, "channels"},
           {[](auto& body) { body.frame_ticks = 0; }, "frame_ticks"},
           {[](auto& body) { body.tick_seconds = NAN; }, "tick_seconds"},
           {[](auto& body) { body.wiring.punishment_cost = -1; }, "punishment_cost is -1"},
           {[](auto& body) { body.wiring.punishment_cost = 2e6; }, "punishment_cost is 2"},
           {[](auto& body) { body.wiring.punishment_cost = NAN; }, "punishment_cost is nan"},
           {[](auto& body) { body.metrics.clear(); }, "needs a metric"},
           {[](auto& body) { body.metrics.push_back({"score"}); }, "two metrics"},
           {[](auto& body) { body.summary.resize(1 << 20, 'x'); }, "bytes of text"},
           {[](auto& body) { body.specs[0].default_value = "11"; }, "out of range"},
           {[](auto& body) { body.specs[0].range.min = NAN; }, "min and max"},
           {[](auto& body) { body.specs[0].type = SettingType::kText; }, "can be live"},
           {[](auto& body) {
              body.specs = {{"mode", SettingType::kChoice}};
            },
            "no choices"}}) {
    BodyDescription body = EchoBody();
    body.kind = "other";
    change(body);
    EXPECT_THAT(TestHost(options(), body).Status().error_message(), HasSubstr(cause));
  }
  Play(*Open("s"), 2);
}

TEST_F(Hosting, ABadAnswerEndsTheHostAndLeavesTheSession) {
  using Spoil = std::function<void(v1::HostedFrame&)>;
  const auto link = Open("s");
  for (const auto& [spoil, cause] : std::vector<std::pair<Spoil, std::string>>{
           {[](auto& frame) { frame.mutable_sensors()->set_channels(0, 12); }, "channel 12"},
           {[](auto& frame) { frame.mutable_sensors()->set_ticks(0, -1); }, "tick -1"},
           {[](auto& frame) { frame.mutable_sensors()->add_ticks(0); }, "do not fit"},
           {[](auto& frame) { frame.mutable_rewards()->set_weights(0, NAN); }, "weight nan"},
           {[](auto& frame) { frame.set_end(static_cast<v1::EpisodeEnd>(7)); }, "no end"},
           {[](auto& frame) { frame.set_sums(0, 2); }, "at most 1"},
           {[](auto& frame) { frame.set_sums(0, -1); }, "the first must be from 0"},
           {[](auto& frame) { frame.set_counts(0, -1); }, "metric 'score'"},
           {[](auto& frame) { frame.add_sums(1); }, "2 sums and 1 counts"},
           {[](auto& frame) { frame.add_shapes()->set_x(INFINITY); }, "finite"},
           {[](auto& frame) {
              frame.mutable_stimulation()->mutable_ticks()->Resize(limits::kSpikesPerFrame + 1, 0);
            },
            "spikes on one line"}}) {
    DropHost();
    host_.emplace(options(), EchoBody(), 0,
                  [change = spoil](v1::HostAnswer& answer) { change(*answer.mutable_frames(0)); });
    EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
    EXPECT_THAT(host_->Status().error_message(), HasSubstr(cause));
  }
  host_.emplace(options(), EchoBody(), 0, [](v1::HostAnswer& answer) { answer.add_frames(); });
  EXPECT_EQ(link->TryStep(push_), StepOutcome::kWaiting);
  EXPECT_THAT(host_->Status().error_message(), HasSubstr("2 frames for 1 steps"));
  host_.emplace(options());
  EXPECT_EQ(link->Step(push_).frame, 1);
}

TEST_F(Hosting, AConfigCanNameItOnlyWithAServer) {
  const Words check = {"check", "grid3", "--set", "body={kind: echo, gain: 2}"};
  EXPECT_THAT(Do(check), HasSubstr("gain: 2"));
  EXPECT_THAT(Spikeloop(check).err, HasSubstr("A hosted body is known only to a server"));
}

}  // namespace
}  // namespace spikeloop
