// What an agent with a self-model does about damage to a body that needs a gait.
#include "spikeloop/tests/agents/self_model/creature.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

using testing::EndsWith;
using testing::StartsWith;

TEST(SelfModelOfAGait, NamesALostLegAndRecallsBothGaits) {
  Creature walker = Creature::Trained("walker");
  EXPECT_GT(walker.Play(2000), 0.3);
  EXPECT_THAT(walker.findings, IsEmpty());

  const std::string leg = MostNeededLeg();
  walker.Break(LossOfLeg(leg));
  EXPECT_THAT(walker.FindingsAfter(4000), ElementsAre(HasSubstr(leg)));
  walker.Mend();
  EXPECT_THAT(walker.FindingsAfter(750),
              ElementsAre(AllOf(StartsWith("mended"), EndsWith("recalled"))));
  EXPECT_GT(walker.Play(1000), 0.3);
  walker.Break(LossOfLeg(leg));
  EXPECT_THAT(walker.FindingsAfter(750), ElementsAre(AllOf(HasSubstr(leg), EndsWith("recalled"))));
}

TEST(SelfModelOfAGait, DoesNotDateDamageFromAStumbleBeforeIt) {
  const FaultSpec lost = LossOfLeg(MostNeededLeg());
  Creature walker = Creature::Trained("walker");
  walker.Break(lost);
  walker.Play(450);  // Like a stumble, it is over before the next episode.
  walker.Mend();
  ASSERT_THAT(walker.FindingsAfter(200), IsEmpty());

  const Ticks broken = walker.tick();
  walker.Break(lost);
  ASSERT_THAT(walker.FindingsAfter(2000), Not(IsEmpty()));
  EXPECT_GE(walker.noticed_tick, broken);
}

TEST(SelfModelOfAGait, UncrossesWiresAndWalksOn) {
  Creature walker = Creature::Trained("walker");
  const double healthy = walker.Play(2000);
  walker.Break({"permute", "actuator/hind_left_hip"});
  EXPECT_THAT(walker.FindingsAfter(2000), ElementsAre("permute actuator/hind_left_hip: rewired"));
  EXPECT_GT(walker.Play(2000), 0.8 * healthy);
}

}  // namespace
}  // namespace spikeloop
