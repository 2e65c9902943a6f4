// A self-model that is saved and restored, at any moment of a diagnosis.
#include "spikeloop/tests/agents/self_model/creature.h"
#include "spikeloop/tests/support/testing.h"
#include "spikeloop/tests/support/vector_targets.h"

namespace spikeloop {
namespace {

void ExpectRestoredCopiesToGoOnAlike(const std::string& body,
                                     const std::vector<FaultSpec>& faults) {
  constexpr int kStretch = 67;  // The probes, the turns and the clips all have other lengths.
  Creature whole = Creature::Trained(body);
  std::string state = SaveState(whole);
  for (int stretch = 0; stretch < 30; ++stretch) {
    Creature copy(Creature::kRehearsal, {body});
    RestoreState(copy, state);
    whole.sent.clear();
    for (Creature* creature : {&whole, &copy}) {
      for (const FaultSpec& fault : stretch == 0 ? faults : std::vector<FaultSpec>())
        creature->Break(fault);
      if (stretch == 24) creature->Mend();
      creature->Play(kStretch);
    }
    ASSERT_TRUE(copy.sent == whole.sent) << faults[0].kind << " in stretch " << stretch;
    ASSERT_EQ(copy.agent.surprisal(), whole.agent.surprisal());
    state = SaveState(copy);
  }
  EXPECT_TRUE(state == SaveState(whole)) << faults[0].kind;
  EXPECT_THAT(whole.findings, Not(IsEmpty())) << faults[0].kind;
}

TEST(SavedSelfModel, GoesOnBitForBitOnTheGrid) {
  for (const FaultSpec& fault :
       std::vector<FaultSpec>{Crossing(),
                              {"dead", "sensor/agent/3-5"},
                              {"drop", "actuator", {{"probability", "0.8"}}},
                              {"delay", "sensor", {{"ticks", "50"}}},
                              {"delay", "actuator", {{"ticks", "40"}}},
                              {"setting", "body/left_step", {{"value", "2"}}}}) {
    ExpectRestoredCopiesToGoOnAlike("grid", {fault});
  }
}

TEST(SavedSelfModel, GoesOnBitForBitOnTheRobot) {
  ExpectRestoredCopiesToGoOnAlike(
      "soccer", {{"noise", "sensor", {{"probability", "0.1"}}}, {"permute", "actuator"}});
}

TEST(SavedSelfModel, GoesOnBitForBitOnTheWalker) {
  ExpectRestoredCopiesToGoOnAlike("walker", {LossOfLeg(MostNeededLeg())});
}

TEST(SavedSelfModel, DamagedBytesAreRefusedOrElseDoNoHarm) {
  const std::string settings = "{rule: policy_gradient, neurons: 4, self_model: true}";
  Creature creature(settings);
  creature.Play(2500);
  creature.Break({"stuck", "sensor/0"});
  creature.Break({"delay", "sensor", {{"ticks", "20"}}});
  ASSERT_THAT(creature.FindingsAfter(500), Not(IsEmpty()));
  creature.Mend();
  creature.Play(30);  // It is probing again.
  const std::string state = SaveState(creature);

  Random random(1);
  int refused = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::string damaged = state;
    // Most bytes are weights and clips. The end has the flaws, the log, the tracker and the probe.
    const auto reach = static_cast<int>(trial % 2 == 0 ? state.size() : 60'000);
    damaged[state.size() - 1 - random.Below(reach)] = static_cast<char>(random.Below(256));
    Creature copy(settings);
    try {
      RestoreState(copy, damaged);
      copy.Play(20);
    } catch (const UserError&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 50);
  EXPECT_LT(refused, 400);
}

TEST(SavedSelfModel, IsTheSameOnEveryVectorTarget) {
  std::set<std::string> states;
  OnEveryVectorTarget([&] {
    Creature creature("{rule: actor_critic, self_model: true}");
    creature.Play(2500);
    creature.Break({"drop", "actuator", {{"probability", "0.8"}}});
    creature.Play(500);
    states.insert(SaveState(creature));
  });
  EXPECT_EQ(states.size(), 1U);
}

}  // namespace
}  // namespace spikeloop
