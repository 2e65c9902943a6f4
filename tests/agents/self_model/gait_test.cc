// What an agent with a self-model does about damage to a body that needs a gait.
#include "spikeloop/tests/agents/self_model/creature.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

using testing::EndsWith;
using testing::StartsWith;

/// Returns a walker that has learned to walk. Every test is a process, so there is only one.
TEST(SelfModelOfAGait, NamesDamageWithoutKnockingTheWalkerOverAndRecallsIt) {
  Creature walker = Creature::Trained("walker");
  EXPECT_GT(walker.Play(2000), 0.3);
  EXPECT_THAT(walker.findings, IsEmpty());

  const FaultSpec lost = {"setting", "body/front_right_length", {{"value", "0.1"}}};
  walker.Break(lost);
  EXPECT_THAT(walker.FindingsAfter(4000), ElementsAre(HasSubstr("front_right")));
  walker.Mend();
  EXPECT_THAT(walker.FindingsAfter(750),
              ElementsAre(AllOf(StartsWith("mended"), EndsWith("recalled"))));
  EXPECT_GT(walker.Play(1000), 0.3);
  walker.Break(lost);
  EXPECT_THAT(walker.FindingsAfter(750),
              ElementsAre(AllOf(HasSubstr("front_right"), EndsWith("recalled"))));
}

}  // namespace
}  // namespace spikeloop
