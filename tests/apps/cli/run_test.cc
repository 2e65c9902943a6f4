#include "spikeloop/server/storage/replay.h"
#include "spikeloop/tests/support/run_command.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

TEST_F(RunCommand, PrintsItsTableAndWritesItsFiles) {
  const Outcome outcome = Spikeloop(Short("out", {"--seed", "0"}));
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.out, testing::ContainsRegex("left_fails +grid +20,000"));
  EXPECT_THAT(outcome.err, Not(HasSubstr("\r")));
  const nlohmann::json summary = Summary("out");
  EXPECT_EQ(std::tuple(summary["seed"], summary["ticks"], summary["frames"]),
            std::tuple(0, 100'000, 4000));
  ASSERT_EQ(summary["phases"].size(), 5U);
  const nlohmann::json& last = summary["phases"][4];
  EXPECT_EQ(std::tuple(last["name"], last["body"], last["ticks"]),
            std::tuple("soccer", "soccer", 20'000));
  EXPECT_GE(last["rewards"].get<int>() + last["punishments"].get<int>(), 19);
  EXPECT_THAT(Contents(PathOf("out/curve.csv")),
              AllOf(testing::StartsWith("tick,phase,body,replica,rewards,punishments,score"),
                    HasSubstr("\n100000,soccer,")));
  EXPECT_THAT(Contents(PathOf("out/curve.svg")),
              HasSubstr("crossed</tspan>: clear A, clear B, permute"));
  // The resolved config alone repeats the run.
  EXPECT_EQ(DigestOf({"run", PathOf("out/config.resolved.yaml"), "--out", PathOf("again")}),
            summary["digest"]);
}

TEST_F(RunCommand, GivesOneDigestOnEveryTransportAndItsRecordingReplaysToIt) {
  const std::string digest = DigestOf(Short("a"));
  for (const char* transport : {"shm", "grpc", "embedded"}) {
    EXPECT_EQ(DigestOf(Short("b", {"--transport", transport, "--record", PathOf("r")})), digest);
    const Outcome replay = Spikeloop({"replay", PathOf("r")});
    EXPECT_EQ(replay.status, 0);
    EXPECT_EQ(replay.out, "all 4,000 frames match, with 11 events; digest " + digest + "\n");
  }
  EXPECT_THAT(Spikeloop({"export", PathOf("r")}).out, HasSubstr(",actuator,left_faster,1\n"));
}

TEST_F(RunCommand, RehearsalHasOneDigestOnEveryTransportAndAcrossAResume) {
  const Words rule = {"--set", "agent.rule=rehearsal", "--set", "replicas=2"};
  const std::string digest = DigestOf(Short("a", rule));
  for (const char* transport : {"grpc", "embedded"})
    EXPECT_EQ(DigestOf(Short("b", Joined(rule, {"--transport", transport}))), digest);
  DigestOf(Short("c", Joined(rule, {"--ticks", "53333"})));
  EXPECT_EQ(DigestOf(Short("c", Joined(rule, {"--resume", PathOf("c/run.checkpoint")}))), digest);
}

TEST_F(RunCommand, ALoadedRehearsalAgentKeepsItsSkillWhetherFrozenOrLearning) {
  const auto score = [&](const std::string& out, const std::string& ticks, const Words& flags) {
    DigestOf(Joined({"run", "grid3", "--out", PathOf(out), "--set", "agent.rule=rehearsal", "--set",
                     "timeline.0.ticks=" + ticks},
                    flags));
    return Summary(out)["phases"][0]["score"].get<double>();
  };
  score("trained", "2e5", {});
  const Words load = {"--seed", "2", "--load", PathOf("trained/run.checkpoint")};
  EXPECT_GT(score("a", "2e4", load), 0.85);
  EXPECT_GT(score("a", "2e4", Joined(load, {"--freeze", "learning"})), 0.85);
  EXPECT_LT(score("a", "2e4", {"--freeze", "learning"}), 0.2);
}

// The program replaces Box2D's timers, and the libraries do not.
TEST_F(RunCommand, ItsRobotMovesAsThatOfTheLibraries) {
  const std::string digest = DigestOf(
      {"run", "soccer", "--out", PathOf("out"), "--ticks", "1e5", "--record", PathOf("r")});
  const ReplayResult replay = Replay(BlockReader(PathOf("r"), kRecordingFormat));
  EXPECT_EQ(replay.difference, std::nullopt);
  EXPECT_THAT(replay.digests, testing::ElementsAre(digest));
}

TEST_F(RunCommand, StoppedAndResumedEndsAsIfItHadNeverStopped) {
  for (const std::string rule : {"agent.rule=policy_gradient", "agent.rule=actor_critic"}) {
    const std::string digest =
        DigestOf(Short("whole", {"--set", rule, "--checkpoint-every", "0.01"}));
    DigestOf(Short("parts", {"--set", rule, "--ticks", "20000"}));
    // Mid-fault, on the eve of the swap, and within a soccer episode.
    for (const char* ticks : {"33333", "80000", "91234", "100000"}) {
      DigestOf(Short(
          "parts", {"--set", rule, "--resume", PathOf("parts/run.checkpoint"), "--ticks", ticks}));
    }
    EXPECT_EQ(Summary("parts")["digest"], digest);
    EXPECT_EQ(Contents(PathOf("parts/curve.csv")), Contents(PathOf("whole/curve.csv")));
  }
  const Outcome other =
      Spikeloop(Short("parts", {"--seed", "2", "--resume", PathOf("parts/run.checkpoint")}));
  EXPECT_EQ(other.status, 2);
  EXPECT_THAT(other.err, HasSubstr("seed is '1' there, and '2' here"));
}

TEST_F(RunCommand, ATrainedAgentWorksFrozenInAnotherExperiment) {
  DigestOf(
      {"run", "grid3", "--out", PathOf("trained"), "--ticks", "3e6", "--transport", "embedded"});
  const Words frozen = {"run", "grid3",  "--out", PathOf("out"), "--ticks",
                        "1e5", "--seed", "9",     "--freeze",    "learning"};
  DigestOf(frozen);
  EXPECT_LT(Summary("out")["phases"][0]["score"], 0.15);
  DigestOf(Joined(frozen, {"--load", PathOf("trained/run.checkpoint")}));
  EXPECT_GT(Summary("out")["phases"][0]["score"], 0.6);
}

TEST_F(RunCommand, CtrlCKeepsTheResultsSoFarAndLeavesNoProcess) {
  Process run(Endless());
  ASSERT_TRUE(run.Prints("score"));
  const std::vector<pid_t> children = run.Children();
  ASSERT_EQ(children.size(), 1U);
  run.Signal(SIGINT);
  EXPECT_EQ(run.Wait(), 1);
  EXPECT_THAT(run.err(), HasSubstr("--resume"));
  EXPECT_EQ(Summary("out")["interrupted"], true);
  EXPECT_GT(Summary("out")["phases"][0]["ticks"], 0);
  EXPECT_FALSE(IsAlive(children[0]));
}

TEST_F(RunCommand, WhenTheServerDiesOrFreezesTheAgentSaysSoAndEnds) {
  for (const char* transport : {"shm", "grpc"}) {
    for (int signal : {SIGKILL, SIGSTOP}) {
      Process run(Endless({"--transport", transport}));
      ASSERT_TRUE(run.Prints("score"));
      const pid_t server = run.Children().at(0);
      kill(server, signal);
      EXPECT_EQ(run.Wait(), 1);
      EXPECT_THAT(run.err(),
                  HasSubstr(signal == SIGKILL ? "was killed by signal 9" : "stopped answering"));
      EXPECT_FALSE(IsAlive(server));
    }
  }
}

TEST_F(RunCommand, WhenTheAgentDiesTheServerSaysSoAndLeavesNothing) {
  std::filesystem::create_directory(PathOf("tmp"));
  Process run(Joined({"env", "TMPDIR=" + PathOf("tmp")}, Endless()));
  ASSERT_TRUE(run.Prints("score"));
  const pid_t server = run.Children().at(0);
  run.Signal(SIGKILL);
  EXPECT_TRUE(run.Prints("the agent's process has died"));
  EXPECT_TRUE(Eventually([&] { return !IsAlive(server); }));
  EXPECT_TRUE(std::filesystem::is_empty(PathOf("tmp")));
}

TEST_F(RunCommand, AFullDiskIsAClearErrorAndLeavesTheLastCheckpointWhole) {
  DigestOf(Short("out"));
  const std::string before = Contents(PathOf("out/run.checkpoint"));
  // A limit on file size makes writes fail as a full disk does: first at once, then at the
  // checkpoint.
  for (const char* kibibytes : {"8", "64"}) {
    const Outcome full =
        RunToEnd(Joined({"bash", "-c", R"(ulimit -f "$0"; exec "$@")", kibibytes},
                        Program(Short("out", {"--seed", "2", "--transport", "grpc"}))));
    EXPECT_EQ(full.status, 1);
    EXPECT_THAT(full.err, HasSubstr("cannot write " + PathOf("out")));
    EXPECT_EQ(full.out.empty(), kibibytes == std::string("8"));
    EXPECT_EQ(Contents(PathOf("out/run.checkpoint")), before);
  }
  const Outcome recording = RunToEnd(Endless({"--record", "/dev/full"}));
  EXPECT_EQ(recording.status, 1);
  EXPECT_THAT(recording.err, HasSubstr("No space left"));
}

TEST_F(RunCommand, WrongInputExitsWithTwoAndNamesTheCause) {
  ReplaceFile(PathOf("file"), "body: grid\nbody: soccer\n");
  const std::vector<std::pair<Words, std::string>> cases = {
      {{"check", PathOf("file")}, "file:2: duplicate key 'body'"},
      {{"run", "grid3", "--out", PathOf("file/out")}, "cannot create the directory"},
      {Short("out", {"--record", PathOf("no/such")}), "cannot write"},
      {Short("out", {"--freeze", "never"}), "Known: healthy, left_fails"},
      {Short("out", {"--seed", "-1"}), "--seed: expected a whole number"},
      {Short("out", {"--ticks", "0"}), "--ticks: 0 is out of range"},
      {Short("out", {"--transport", "tcp"}), "Known: auto, shm, grpc, embedded"},
      {Short("out", {"--load", PathOf("file")}), "file is not a Spikeloop checkpoint"},
      {Short("out", {"--sed", "1"}), "--sed"},
      {{"replay", PathOf("missing")}, "No such file"},
      {{"rnu"}, "did you mean 'run'?"},
      {{"fault"}, "add, clear, kinds"},
      {{"sessions", "--connect", "nowhere"}, "not an address"},
      {{"serve", "--listen", address(), "--tls-cert", PathOf("file")}, "not a PEM file"},
  };
  for (const auto& [words, expected] : cases) {
    const Outcome outcome = Spikeloop(words);
    EXPECT_EQ(outcome.status, 2) << expected;
    EXPECT_THAT(outcome.err, HasSubstr(expected));
  }
}

TEST(ListCommands, ShowSettingsWithTheirUnits) {
  EXPECT_THAT(Spikeloop({"bodies"}).out, testing::ContainsRegex("traction +6 +0 to 50 +m/s\\^2"));
  EXPECT_THAT(Spikeloop({"fault", "kinds"}).out,
              testing::ContainsRegex("ticks +20 +0 to 10000 +ticks"));
}

}  // namespace
}  // namespace spikeloop
