#include "spikeloop/envs/walker/walker.h"

#include <cmath>
#include <set>

#include "spikeloop/conformance/body.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/rig.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

using walker::Condition;
using walker::Posture;
using walker::Skeleton;

INSTANTIATE_TEST_SUITE_P(Walker, Conformance,
                         testing::Values(BodySpec{"walker", {{"episode_seconds", "4"}}}));

constexpr Posture kStanding = {.place = {0, 0.43}};

Posture PostureAfter(const Condition& condition, const walker::Drives& drives, double seconds) {
  Skeleton skeleton(kStanding, {});
  skeleton.Advance(drives, condition, seconds);
  return skeleton.posture();
}

TEST(Skeleton, WithoutSpikesTheRobotStandsAndWithoutStrengthItSinks) {
  Skeleton skeleton(kStanding, {});
  skeleton.Advance({}, {}, 5);
  EXPECT_NEAR(skeleton.posture().place.y, 0.426, 0.01);
  EXPECT_NEAR(skeleton.posture().place.x, 0, 0.02);
  for (int leg = 0; leg < walker::kLegs; ++leg) EXPECT_TRUE(skeleton.Stands(leg)) << leg;
  EXPECT_LT(PostureAfter({.strengths = {}}, {}, 5).place.y, 0.35);
}

TEST(Skeleton, AMotorsSpeedFollowsItsDriveAndStrengthAndALockedOneStaysAtRest) {
  const auto knee_speed = [](const Condition& condition, std::int8_t drive) {
    return PostureAfter(condition, {0, drive}, 0.1).speeds[1];
  };
  EXPECT_NEAR(knee_speed({}, 3), walker::kTopJointSpeed, 0.2);
  EXPECT_NEAR(knee_speed({}, 1), walker::kTopJointSpeed / 3, 0.1);
  Condition damaged;
  damaged.strengths[1] = 0.3;
  EXPECT_NEAR(knee_speed(damaged, 3), 0.3 * walker::kTopJointSpeed, 0.1);
  EXPECT_NEAR(PostureAfter({}, {0, 3}, 1).angles[1], walker::kJointReach, 0.05);
  damaged.locked[1] = true;
  EXPECT_NEAR(PostureAfter(damaged, {0, 3}, 1).angles[1], 0, 0.01);
}

TEST(Skeleton, ShortFrontLegsTipTheRobotForwardAndHaveNoFeet) {
  Skeleton skeleton(kStanding, {});
  skeleton.Advance({}, {.lengths = {0.5, 0.1, 1, 1}}, 2);
  EXPECT_THAT(skeleton.posture().pitch, AllOf(testing::Gt(-0.5), testing::Lt(-0.25)));
  EXPECT_FALSE(skeleton.Stands(0));
  EXPECT_TRUE(skeleton.Stands(2));
}

TEST(Skeleton, ALoadBendsWeakLegsAndAnIcySlopeLetsTheRobotSlide) {
  Condition weak;
  weak.strengths.fill(0.3);
  EXPECT_GT(PostureAfter(weak, {}, 2).place.y, 0.41);
  weak.payload = 20;
  EXPECT_LT(PostureAfter(weak, {}, 2).place.y, 0.35);
  EXPECT_NEAR(PostureAfter({.slope = 10}, {}, 1).velocity.x, 0, 0.05);
  EXPECT_NEAR(PostureAfter({.friction = 0, .slope = 10}, {}, 1).velocity.x, -1.70, 0.05);
}

/// Two diagonal pairs of legs take turns. A leg swings back while its knee is straight.
Spikes TrotAt(int frame) {
  Spikes spikes;
  for (int leg = 0; leg < walker::kLegs; ++leg) {
    const int phase = (frame + (leg == 0 || leg == 3 ? 0 : 4)) % 8;
    spikes.insert(spikes.end(), 3, {0, 4 * leg + (phase < 4 ? 0 : 1)});
    spikes.insert(spikes.end(), 2, {0, 4 * leg + (phase >= 2 && phase < 6 ? 2 : 3)});
  }
  return spikes;
}

TEST(Walker, ItsRewardsAddUpToItsWayAndItsScoreIsItsShareOfTheReferenceSpeed) {
  const auto play = [](double reference) {
    Walker body({.reference_speed = reference}, Random(1));
    double way = 0;
    for (int i = 0; i < 499; ++i) {
      Frame frame;
      body.Step(TrotAt(i), frame);
      for (const Spike& spike : frame.rewards) way += spike.weight;
      for (const Spike& spike : frame.punishments) way -= spike.weight;
    }
    EXPECT_GT(way, 2);
    EXPECT_NEAR(body.Draw()[0].x, way, 1e-3);  // The view follows the robot.
    const double speed = body.metrics()[1].sum / body.metrics()[1].count;
    EXPECT_NEAR(speed, way / 20, 0.01);
    return std::pair(speed, body.metrics()[0].sum / body.metrics()[0].count);
  };
  const auto [speed, score] = play(2);
  EXPECT_NEAR(score, speed / 2, 0.002);
  EXPECT_THAT(play(0.05).second, AllOf(testing::Gt(0.95), testing::Le(1)));
}

TEST(Walker, ARampOfEveryDamageGoesOnBitForBitFromASavedFrame) {
  const auto description = std::make_shared<const BodyDescription>(DescribeBody({"walker"}));
  Rig rig(description, Random(1), 1000);
  for (const SettingSpec& spec : description->specs) {
    if (!spec.live) continue;
    const double value = spec.default_value == "1"         ? spec.range.min
                         : spec.type == SettingType::kFlag ? 1
                                                           : spec.range.max;
    rig.Add(rig.Prepare({"setting",
                         "body/" + spec.name,
                         {{"value", fmt::format("{}", value)}, {"ramp", "1500"}},
                         spec.name},
                        0));
  }
  Frame frame;
  Frame copied;
  for (int i = 0; i < 200; i += 20) {
    Rig copy(description, Random(), 1000);
    RestoreState(copy, SaveState(rig));
    for (int k = i; k < i + 20; ++k) {
      rig.Step(Ticks{10} * k, TrotAt(k), frame);
      copy.Step(Ticks{10} * k, TrotAt(k), copied);
      ASSERT_EQ(copied, frame) << k;
    }
  }
}

TEST(Walker, EachTargetInItsPictureCanBeBrokenAndOnlyDamagedPartsAreRed) {
  const auto description = std::make_shared<const BodyDescription>(
      DescribeBody({"walker", {{"hind_left_knee_locked", "true"}}}));
  const Rig rig(description, Random(), 1000);
  std::set<std::string> settings;
  std::vector<std::string> red;
  for (const Shape& shape : rig.body().Draw()) {
    if (shape.color == 0xd6402b) red.push_back(shape.targets.at(2));
    for (const std::string& target : shape.targets) {
      const bool setting = target.starts_with("body/");
      if (setting) settings.insert(target);
      EXPECT_NO_THROW(rig.Prepare(
          setting ? FaultSpec{"setting", target, {{"value", "1"}}} : FaultSpec{"dead", target}, 0))
          << target;
    }
  }
  EXPECT_EQ(std::ssize(settings), std::ranges::count(description->specs, true, &SettingSpec::live));
  EXPECT_THAT(red, ElementsAre("body/hind_left_knee_locked"));
}

}  // namespace
}  // namespace spikeloop
