// What an agent with a self-model does about faults. bench/repair/ has the long runs.
#include "spikeloop/agents/self_model/inference/flaw.h"
#include "spikeloop/tests/agents/self_model/creature.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

using testing::EndsWith;
using testing::StartsWith;
using testing::UnorderedElementsAre;

constexpr std::array kReinforcementRules = {"rehearsal", "actor_critic", "policy_gradient"};

std::string WithSelfModel(const std::string& rule) {
  return "{self_model: true, rule: " + rule + "}";
}

TEST(SelfModel, ChangesNoSpikeOnAHealthyBody) {
  for (const std::string rule : kReinforcementRules) {
    for (const char* body : {"grid", "soccer"}) {
      Creature plain("{rule: " + rule + "}", {body});
      Creature watchful(WithSelfModel(rule), {body});
      plain.Play(10'000);
      EXPECT_THAT(watchful.FindingsAfter(10'000), IsEmpty()) << rule << body;
      EXPECT_TRUE(watchful.sent == plain.sent) << rule << body;
      EXPECT_TRUE(watchful.agent.surprisal());
      EXPECT_FALSE(plain.agent.surprisal());
    }
  }
}

struct NamedFault {
  FaultSpec fault;
  std::string finding;
  double score = 0;  ///< What the agent regains at least.
};

void ExpectNamedAndMended(const std::string& body, int frames, std::span<const NamedFault> cases) {
  for (const auto& [fault, finding, score] : cases) {
    Creature creature = Creature::Trained(body);
    creature.Break(fault);
    EXPECT_THAT(creature.FindingsAfter(frames), ElementsAre(finding));
    EXPECT_GT(creature.Play(2 * frames), score) << finding;
    creature.Mend();
    EXPECT_THAT(creature.FindingsAfter(2 * frames),
                ElementsAre(AllOf(StartsWith("mended"), EndsWith("recalled"))))
        << finding;
    EXPECT_GT(creature.Play(2 * frames), 0.85) << finding;
  }
}

TEST(SelfModel, NamesAndRepairsFaultsOfTheGrid) {
  const std::vector<NamedFault> cases = {
      {Crossing(), "permute actuator/left,right: rewired", 0.85},
      {{"permute", "actuator"}, "permute actuator: rewired", 0.85},
      {{"permute", "sensor/resource"}, "permute sensor/resource: rewired", 0.85},
      {{"dead", "sensor/agent/3-5"}, "dead sensor/agent/3-5: ignored", 0.8},
      {{"stuck", "sensor/resource/4"}, "stuck sensor/resource/4: ignored", 0.85},
      {{"noise", "sensor", {{"probability", "0.2"}}}, "noise sensor: filtered", 0.85},
      {{"drop", "actuator", {{"probability", "0.8"}}}, "drop actuator: amplified", 0.8},
      {{"delay", "sensor", {{"ticks", "20"}}}, "delay sensor: anticipated", 0.55},
      {{"delay", "actuator", {{"ticks", "20"}}}, "delay actuator: anticipated", 0.55},
      {{"setting", "body/left_step", {{"value", "2"}}}, "unknown sensor/agent: relearning", 0.5}};
  ExpectNamedAndMended("grid", 1000, cases);
}

TEST(SelfModel, NamesAndRepairsFaultsOfTheRobot) {
  const std::vector<NamedFault> cases = {
      {{"permute", "actuator"}, "permute actuator: rewired", 0.85},
      {{"stuck", "sensor/ball/3-5"}, "stuck sensor/ball/3-5: ignored", 0.7},
      {{"noise", "sensor", {{"probability", "0.1"}}}, "noise sensor: filtered", 0.85}};
  ExpectNamedAndMended("soccer", 1000, cases);
}

TEST(SelfModel, UncrossesWiresUnderEveryRule) {
  for (const std::string rule : kReinforcementRules) {
    Creature creature(WithSelfModel(rule));
    creature.Play(rule == "rehearsal" ? 10'000 : 100'000);
    const double healthy = creature.Play(5000);
    creature.Break(Crossing());
    EXPECT_THAT(creature.FindingsAfter(300), ElementsAre("permute actuator/left,right: rewired"))
        << rule;
    EXPECT_GT(creature.Play(2000), 0.9 * healthy) << rule;
  }
}

TEST(SelfModel, NamesTwoFaultsAtOnce) {
  Creature creature = Creature::Trained();
  creature.Break(Crossing());
  creature.Break({"stuck", "sensor/agent/0"});
  EXPECT_THAT(creature.FindingsAfter(600),
              UnorderedElementsAre("stuck sensor/agent/0: ignored",
                                   "permute actuator/left,right: rewired"));
  EXPECT_GT(creature.Play(1000), 0.85);
}

TEST(SelfModel, NoticesAFaultThatGrowsSlowly) {
  Creature creature = Creature::Trained();
  creature.Break({"drop", "actuator", {{"probability", "0.9"}, {"ramp", "2e5"}}});
  EXPECT_THAT(creature.FindingsAfter(12'000),
              AllOf(Not(IsEmpty()), testing::Each("drop actuator: amplified")));
  EXPECT_GT(creature.Play(1000), 0.75);
}

TEST(SelfModel, RecallsTheControllerOfAFaultThatComesBack) {
  const FaultSpec far = {"setting", "body/left_step", {{"value", "2"}}};
  Creature creature = Creature::Trained();
  creature.Break(far);
  creature.Play(8000);
  const double relearned = creature.Play(1000);
  creature.Mend();
  creature.FindingsAfter(2000);
  creature.Break(far);
  EXPECT_THAT(creature.FindingsAfter(300), ElementsAre("unknown sensor/agent: recalled"));
  EXPECT_GT(creature.Play(1000), 0.9 * relearned);
}

TEST(SelfModel, RecallsTheControllerOfABodyThatIsSwappedBack) {
  Creature creature = Creature::Trained();
  creature.Enter({"grid", {{"size", "5"}}});
  EXPECT_THAT(creature.FindingsAfter(8000), IsEmpty());
  creature.Enter({"grid"});
  EXPECT_GT(creature.Play(500), 0.85);
  EXPECT_THAT(creature.findings, ElementsAre("mended : recalled"));
}

TEST(SelfModel, ForgetsTheBodyThatHasBeenAwayForLongestButNeverTheHealthyOne) {
  Creature creature = Creature::Trained();
  const auto stick = [&](int channel) {
    creature.Mend();
    creature.Break({"stuck", "sensor/" + std::to_string(channel)});
    return creature.FindingsAfter(400);
  };
  for (int channel = 0; channel < 8; ++channel)
    EXPECT_THAT(stick(channel), ElementsAre(EndsWith("ignored")));
  EXPECT_THAT(stick(1), ElementsAre("stuck sensor/agent/1: recalled"));
  EXPECT_THAT(stick(0), ElementsAre("stuck sensor/agent/0: ignored"));
  creature.Mend();
  EXPECT_THAT(creature.FindingsAfter(400), ElementsAre("mended sensor/agent/0: recalled"));
}

TEST(SelfModel, AFrozenAgentIsSurprisedButDoesNothingAboutIt) {
  Creature creature = Creature::Trained();
  creature.agent.Control({{"frozen", "true"}});
  creature.Break({"permute", "actuator"});
  float most = 0;
  for (int frame = 0; frame < 5; ++frame) {
    creature.Play(1);
    most = std::max(most, creature.agent.surprisal().value_or(0));
  }
  EXPECT_GT(most, 3);
  EXPECT_LT(creature.Play(1000), 0.3);
  EXPECT_THAT(creature.findings, IsEmpty());
  creature.agent.Control({});
  EXPECT_THAT(creature.FindingsAfter(300), ElementsAre("permute actuator: rewired"));
}

TEST(SelfModel, ARepairPassesToAnAgentThatAdoptsOrInheritsIt) {
  Creature trained = Creature::Trained();
  trained.Break(Crossing());
  trained.Play(300);
  for (const bool adopts : {true, false}) {
    Creature heir;
    heir.agent = Agent(ParseAgent(Creature::kRehearsal), 3);
    if (adopts) {
      heir.agent.Adopt(trained.agent);
      heir.agent.Connect(heir.wiring());
    } else {
      heir.agent.Inherit(trained.agent, heir.wiring());
    }
    heir.Break(Crossing());
    EXPECT_GT(heir.Play(500), 0.85) << adopts;
    EXPECT_THAT(heir.findings, IsEmpty());
  }
}

TEST(SelfModel, CanBeSwitchedOnAndOffWithoutLosingTheController) {
  Creature creature = Creature::Trained();
  for (const char* settings : {"{rule: rehearsal}", Creature::kRehearsal}) {
    Agent changed(ParseAgent(settings), 3);
    changed.Inherit(creature.agent, creature.wiring());
    creature.agent = std::move(changed);
    EXPECT_GT(creature.Play(500), 0.85) << settings;
  }
}

TEST(SelfModel, RefusesABodyWithTooManyChannels) {
  Agent agent(ParseAgent(Creature::kRehearsal), 1);
  EXPECT_THAT(
      [&] {
        agent.Connect({{{"eye", 4097}}, {{"leg", 2}}});
      },
      testing::ThrowsMessage<UserError>(HasSubstr("up to 4096 sensor and 512 actuator")));
}

TEST(SelfModel, ATargetOfManyChannelsStillFitsAFinding) {
  const Wiring wiring = {{{"a_port_with_a_long_name", 4000}}, {{"leg", 2}}};
  self_model::Flaw flaw{.channels = {0, 1, 2, 7}};
  EXPECT_EQ(TargetOf(flaw, wiring), "sensor/a_port_with_a_long_name/0-2,a_port_with_a_long_name/7");
  for (int channel = 10; channel < 4000; channel += 2) flaw.channels.push_back(channel);
  const std::string target = TargetOf(flaw, wiring);
  EXPECT_THAT(target, StartsWith("sensor/0-2,7,10,12,"));
  EXPECT_LE(target.size(), limits::kFindingTarget);
  EXPECT_GT(std::stoi(target.substr(target.rfind(',') + 1)), 1000);  // No number is cut short.
}

}  // namespace
}  // namespace spikeloop
