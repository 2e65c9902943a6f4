#include <sstream>

#include "spikeloop/experiment/config_source.h"
#include "spikeloop/experiment/run.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

// Short runs that learn, each beside its control. bench/ has the full ones, over many seeds.

std::vector<double> Scores(const std::string& name, const std::vector<std::string>& overrides,
                           const std::string& freeze = "") {
  const TemporaryDirectory out;
  RunOptions options{
      .config = LoadConfig(name, overrides), .out = out.path(), .transport = Transport::kEmbedded};
  if (!freeze.empty()) options.config.FreezeAt(freeze);
  std::ostringstream report;
  const RunResult result = RunExperiment(options, report);
  std::vector<double> scores;
  for (const Phase& phase : result.replicas[0].phases) scores.push_back(phase.FinalScore());
  return scores;
}

using testing::Gt;
using testing::Lt;

TEST(Learning, TheGridIsLearnedAndRelearnedAfterEachFault) {
  const std::vector<std::string> grid_phases = {"ticks=25e6", "seed=31"};
  EXPECT_THAT(Scores("adaptation", grid_phases), ElementsAre(Gt(0.5), Gt(0.4), Gt(0.4), Gt(0.5)));
  EXPECT_THAT(Scores("adaptation", grid_phases, "crossed"),
              ElementsAre(Gt(0.5), Gt(0.4), Gt(0.4), Lt(0.1)));
  EXPECT_THAT(Scores("adaptation", {"ticks=7e6", "agent.rule=none"}),
              ElementsAre(Lt(0.15), Lt(0.15)));
}

TEST(Learning, TheActorCriticLearnsTheGridSoonerThanTheThesisRule) {
  EXPECT_THAT(Scores("grid5", {"ticks=4e6", "seed=32", "agent.rule=actor_critic"}),
              ElementsAre(Gt(0.75)));
  EXPECT_THAT(Scores("grid5", {"ticks=4e6", "seed=32", "agent.rule=policy_gradient"}),
              ElementsAre(Lt(0.7)));
}

TEST(Learning, TheRobotLearnsToReachTheBall) {
  EXPECT_THAT(Scores("soccer", {"ticks=4e6", "seed=33", "agent.rule=actor_critic"}),
              ElementsAre(Gt(0.8)));
  EXPECT_THAT(Scores("soccer", {"ticks=1e6", "seed=33", "agent.rule=none"}), ElementsAre(Lt(0.15)));
}

TEST(Learning, RehearsalLearnsTheGridInAFewThousandFramesAndUncrossesItsWires) {
  const std::vector<std::string> crossed = {
      "seed=35", "agent.rule=rehearsal",
      "timeline=[{phase: healthy, ticks: 1e5}, {phase: crossed, ticks: 6e5, events: "
      "[fault: {kind: permute, target: 'actuator/left,right'}]}]"};
  EXPECT_THAT(Scores("grid3", crossed), ElementsAre(Gt(0.8), Gt(0.7)));
  EXPECT_THAT(Scores("grid3", crossed, "crossed"), ElementsAre(Gt(0.8), Lt(0.3)));
}

TEST(Learning, RehearsalLearnsTheRobot) {
  EXPECT_THAT(Scores("soccer", {"ticks=1e6", "seed=33", "agent.rule=rehearsal"}),
              ElementsAre(Gt(0.9)));
}

// The fault makes the robot hungry for good, and hunger must not undo what it has learned.
TEST(Learning, TheRobotMakesUpForLostActuatorSpikes) {
  const std::vector<std::string> weakened = {
      "seed=34", "agent.rule=actor_critic",
      "timeline=[{phase: healthy, ticks: 4e6}, {phase: weak, ticks: 2e6, events: "
      "[fault: {kind: drop, target: actuator, probability: 0.6}]}]"};
  const double learning = Scores("soccer", weakened).back();
  EXPECT_GT(learning, 0.85);
  EXPECT_GT(learning, Scores("soccer", weakened, "weak").back());
}

}  // namespace
}  // namespace spikeloop
