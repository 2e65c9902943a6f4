// The findings of Spikeloop's own agent, from its self-model to the results, in real processes.
#include "spikeloop/tests/support/run_command.h"

namespace spikeloop {
namespace {

constexpr const char* kCrossedWires = R"(
seed: 1
body: {kind: grid, size: 3}
agent: {rule: rehearsal, self_model: true}
timeline:
  - {phase: learning, ticks: 200000}
  - phase: crossed
    ticks: 20000
    events: [{fault: {kind: permute, target: "actuator/left,right"}}]
  - {phase: mended, ticks: 20000, events: [{clear: all}]}
)";

class CrossedWires : public RunCommand {
 protected:
  CrossedWires() { ReplaceFile(PathOf("crossed.yaml"), kCrossedWires); }

  /// Returns the run's summary.
  nlohmann::json Run(const std::string& out, const Words& flags = {}) {
    const Outcome outcome =
        Spikeloop(Joined({"run", PathOf("crossed.yaml"), "--out", PathOf(out)}, flags));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    printed_ = outcome.out;
    return Summary(out);
  }

  Words Agent(const std::string& session, Ticks until) const {
    return Program({"agent", PathOf("crossed.yaml"), "--timeline", "--session", session, "--ticks",
                    std::to_string(until), "--connect", address()});
  }

  /// The findings, the scores and the surprisal.
  nlohmann::json CurveOf(const std::string& session) const {
    return nlohmann::json::parse(Do({"curve", session, "--json"}))["replicas"][0];
  }

  std::string printed_;
};

TEST_F(CrossedWires, GiveTheSameFindingsOnEveryTransportAndAfterAResume) {
  const nlohmann::json findings = Run("whole", {"--transport", "embedded"})["findings"];
  ASSERT_EQ(findings.size(), 2U) << findings;
  EXPECT_EQ(findings[0]["kind"], "permute");
  EXPECT_EQ(findings[0]["target"], "actuator/left,right");
  EXPECT_GE(findings[0]["noticed_tick"], 200'000);
  EXPECT_EQ(findings[1]["kind"], "mended");
  const std::string picture = Contents(PathOf("whole/curve.svg"));
  for (const std::string& text : {printed_, picture, Contents(PathOf("whole/report.html"))})
    EXPECT_THAT(text, AllOf(HasSubstr("end of permute actuator/left,right"), HasSubstr("rewired")));

  // The first part of each run ends with the very frame of the first finding.
  const std::string end = std::to_string(findings[0]["tick"].get<Ticks>() + 1);
  for (const std::string transport : {"embedded", "shm", "grpc"}) {
    EXPECT_EQ(Run(transport, {"--transport", transport, "--ticks", end})["findings"],
              nlohmann::json::array({findings[0]}));
    const std::string checkpoint = PathOf(transport + "/run.checkpoint");
    EXPECT_EQ(Run(transport, {"--transport", transport, "--resume", checkpoint})["findings"],
              findings);
    EXPECT_EQ(Contents(PathOf(transport + "/curve.svg")), picture) << transport;
  }
}

TEST_F(CrossedWires, EachReplicaHasItsOwnFindings) {
  const nlohmann::json summary = Run("two", {"--set", "replicas=2"});
  EXPECT_THAT(printed_, HasSubstr("summary.json has the findings of all 2 replicas"));
  EXPECT_EQ(summary["findings"], summary["replicas"][0]["findings"]);
  EXPECT_NE(summary["findings"], summary["replicas"][1]["findings"]);
  EXPECT_EQ(summary["replicas"][1]["findings"], Run("second", {"--seed", "2"})["findings"]);
}

TEST_F(CrossedWires, AnAgentWithoutASelfModelHasAnEmptyList) {
  EXPECT_EQ(Run("off", {"--set", "agent.self_model=false", "--ticks", "1000"})["findings"],
            nlohmann::json::array());
  EXPECT_THAT(printed_ + Contents(PathOf("off/report.html")), Not(HasSubstr("frames to notice")));
}

using Resilience = RunCommand;

TEST_F(Resilience, TheRobotNamesEachFaultAndRecoversFromIt) {
  ASSERT_EQ(
      Spikeloop({"run", "resilience", "--transport", "embedded", "--out", PathOf("out")}).status,
      0);
  const nlohmann::json summary = Summary("out");
  for (const nlohmann::json& phase : summary["phases"])
    EXPECT_GT(phase["score"], 0.9) << phase["name"];
  Words kinds;
  for (const nlohmann::json& finding : summary["findings"]) {
    if (finding["kind"] != "mended") kinds.push_back(finding["kind"]);
  }
  EXPECT_THAT(kinds, ElementsAre("permute", "stuck", "noise", "drop", "permute"));
}

TEST_F(CrossedWires, AForkARestoredCopyAndARestartedServerAllKeepTheFindings) {
  const Words flags = {"--state", PathOf("state")};
  StartServer(flags);
  EXPECT_THAT(RunToEnd(Agent("whole", 240'000)).err, HasSubstr("permute actuator/left,right"));
  const nlohmann::json whole = CurveOf("whole");
  ASSERT_EQ(whole["findings"].size(), 2U);

  ASSERT_EQ(RunToEnd(Agent("s", whole["findings"][0]["tick"].get<Ticks>() + 1)).status, 0);
  Do({"fork", "s", "fork"});
  Do({"save", "s", PathOf("saved")});
  Do({"restore", "restored", PathOf("saved")});
  server_->Signal(SIGTERM);
  ASSERT_EQ(server_->Wait(), 0);
  StartServer(flags);
  for (const char* session : {"s", "fork", "restored"}) {
    EXPECT_EQ(RunToEnd(Agent(session, 240'000)).status, 0);
    EXPECT_EQ(CurveOf(session), whole) << session;
  }
}

}  // namespace
}  // namespace spikeloop
