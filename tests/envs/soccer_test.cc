#include <cmath>
#include <functional>
#include <map>
#include <numbers>
#include <set>

#include "spikeloop/conformance/body.h"
#include "spikeloop/envs/soccer/soccer.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

INSTANTIATE_TEST_SUITE_P(
    Soccer, Conformance,
    testing::Values(BodySpec{"soccer"}, BodySpec{"soccer", {{"wall_punishment", "0.5"}}},
                    BodySpec{"soccer",
                             {{"task", "goal"}, {"keeper", "true"}, {"progress_reward", "1"}}}));

constexpr Pose kFarBall = {0, 0.6};

Drive Driving(float left, float right) { return {{left, right}, {2, 2}, 0.5, 6}; }

double SpeedAfter(const Drive& drive, double seconds) {
  Pitch pitch({-0.6, 0}, kFarBall);
  pitch.Advance(drive, seconds);
  return pitch.wheel_speeds()[0];
}

TEST(Pitch, GripLimitsTheHealthyRobotAndMotorsTheHeavyOne) {
  Drive drive = Driving(1, 1);
  EXPECT_NEAR(SpeedAfter(drive, 0.1), 0.6, 1e-3);
  EXPECT_NEAR(SpeedAfter(drive, 0.3), 1, 1e-3);
  drive.traction = 2;
  EXPECT_NEAR(SpeedAfter(drive, 0.1), 0.2, 1e-3);
  drive.mass = 4;
  EXPECT_NEAR(SpeedAfter(drive, 0.1), 0.1, 1e-3);
}

TEST(Pitch, WithinGripTheRobotDrivesTheCircleOfItsWheels) {
  Pitch pitch({0, 0}, kFarBall);
  pitch.Advance(Driving(0.2F, 0.3F), 0.2);
  const Pose start = pitch.robot();
  pitch.Advance(Driving(0.2F, 0.3F), std::numbers::pi * Pitch::kWheelBase / 0.1);
  EXPECT_NEAR(pitch.robot().heading - start.heading, std::numbers::pi, 0.01);
  EXPECT_NEAR(std::hypot(pitch.robot().x - start.x, pitch.robot().y - start.y), 2 * 0.175, 0.005);
}

TEST(Pitch, AWallStopsTheRobotAndItsEncodersSaySo) {
  Pitch pitch({0.5, 0}, kFarBall);
  pitch.Advance(Driving(1, 1), 2);
  EXPECT_NEAR(pitch.robot().x, (Pitch::kLength - Pitch::kRobotSide) / 2, 0.002);
  EXPECT_THAT(pitch.touching_walls(), ElementsAre(false, true, false, false));
  EXPECT_NEAR(pitch.wheel_speeds()[0], 0, 0.05);
}

TEST(Pitch, TheBallIsTouchedAtItsSurfaceAndNotBefore) {
  const double reach = (Pitch::kRobotSide + Pitch::kBallDiameter) / 2;
  for (double miss : {-0.003, 0.003}) {
    Pitch pitch({-0.5, 0}, {0, reach + miss});
    pitch.Advance(Driving(1, 1), 1);
    EXPECT_EQ(pitch.touched_ball(), miss < 0);
  }
}

TEST(Pitch, AShotScoresOnlyThroughTheGoalsMouthAndPastTheKeeper) {
  const auto scores = [](double y, Pitch::Game game) {
    Pitch pitch({0.1, y}, {0.3, y}, game);
    pitch.Advance(Driving(0.8F, 0.8F), 0.35);
    EXPECT_TRUE(pitch.touched_ball());
    EXPECT_FALSE(pitch.won());
    pitch.Advance(Driving(0, 0), 2);
    return pitch.won();
  };
  EXPECT_TRUE(scores(0, Pitch::Game::kGoal));
  EXPECT_TRUE(scores(0.17, Pitch::Game::kGoal));
  EXPECT_FALSE(scores(0.23, Pitch::Game::kGoal));
  EXPECT_FALSE(scores(0.1, Pitch::Game::kKeeper));
}

TEST(Pitch, TheKeeperSlidesTowardTheBallAndStaysInTheGoalsMouth) {
  Pitch pitch({0, 0}, kFarBall, Pitch::Game::kKeeper);
  pitch.Advance(Driving(0, 0), 0.5);
  EXPECT_NEAR(pitch.keeper().value_or(Pose()).y, 0.5 * Pitch::kKeeperSpeed, 1e-3);
  pitch.Advance(Driving(0, 0), 2);
  EXPECT_NEAR(pitch.keeper().value_or(Pose()).y, (Pitch::kGoalWidth - Pitch::kRobotSide) / 2, 1e-3);
}

std::set<int> ActiveAfter(Soccer& soccer, const Spikes& actuators, Frame& frame) {
  frame.Clear();
  soccer.Step(actuators, frame);
  std::set<int> active;
  for (const Spike& spike : frame.sensors) active.insert(spike.channel);
  return active;
}

TEST(Soccer, StandingStillIsPunishedAfterFourSeconds) {
  Soccer soccer({}, Random(1));
  Frame frame;
  for (int i = 1; i <= 300; ++i) {
    ActiveAfter(soccer, {}, frame);
    ASSERT_EQ(frame.end, i % 100 == 0 ? EpisodeEnd::kTruncated : EpisodeEnd::kNone);
    ASSERT_EQ(frame.punishments.size(), i % 100 == 0 ? 1U : 0U);
  }
}

TEST(Soccer, EachSpikeChangesAWheelByATenthAndAWeakMotorFollowsLess) {
  Soccer soccer({.right_strength = 0.5, .code = {.sensor_period = 1}}, Random(1));
  Frame frame;
  ActiveAfter(soccer, {{0, 0}, {1, 0}, {2, 3}, {2, 3}, {3, 3}, {4, 3}}, frame);
  // The bins of 0.2 m/s on the left, and of −0.2 m/s on the right.
  EXPECT_THAT(ActiveAfter(soccer, {}, frame), testing::IsSupersetOf({20 + 6, 31 + 4}));
}

/// Turns to the ball that it senses, and drives at it. Calls `check` with each frame.
void ChaseBall(Soccer& soccer, int frames, const std::function<void(const Frame&)>& check) {
  Frame frame;
  Spikes actuators;
  std::array<int, 2> targets{};
  for (int i = 0; i < frames; ++i) {
    ActiveAfter(soccer, actuators, frame);
    std::array<int, 16> counts{};
    for (const Spike& spike : frame.sensors) {
      if (spike.channel < 16) ++counts[spike.channel];
    }
    const auto ball = std::ranges::max_element(counts) - counts.begin();
    check(frame);
    if (frame.end != EpisodeEnd::kNone) targets = {};
    const int turn = ball == 0 ? 0 : ball < 8 ? 1 : -1;
    const int speed = ball <= 1 || ball == 15 ? 6 : 0;
    actuators.clear();
    for (int wheel = 0; wheel < 2; ++wheel) {
      const int wanted = speed + (wheel == 0 ? -turn : turn);
      for (; targets[wheel] != wanted; targets[wheel] += targets[wheel] < wanted ? 1 : -1) {
        actuators.push_back({0, 2 * wheel + (targets[wheel] < wanted ? 0 : 1)});
      }
    }
  }
}

void ExpectRewardOnlyAtTheEnd(const Frame& frame) {
  EXPECT_EQ(frame.rewards.size(), frame.end == EpisodeEnd::kTerminated ? 1U : 0U);
}

TEST(Soccer, TurningToTheSensedBallAndDrivingReachesIt) {
  Soccer soccer({.code = {.sensor_period = 1}}, Random(2));
  ChaseBall(soccer, 10'000, ExpectRewardOnlyAtTheEnd);
  EXPECT_GT(soccer.metrics()[0].sum / soccer.metrics()[0].count, 0.9);
}

TEST(Soccer, WithAGoalTouchingTheBallEarnsTimeAndOnlyScoringEarnsTheScore) {
  Soccer soccer(
      {.code = {.sensor_period = 1}, .task = SoccerSettings::Task::kGoal, .progress_reward = 0},
      Random(2));
  int frames = 0;
  int longest = 0;
  ChaseBall(soccer, 20'000, [&](const Frame& frame) {
    ExpectRewardOnlyAtTheEnd(frame);
    longest = std::max(longest, ++frames);
    if (frame.end != EpisodeEnd::kNone) frames = 0;
  });
  EXPECT_THAT(longest, AllOf(testing::Gt(200), testing::Le(300)));
  const Tally score = soccer.metrics()[0];
  EXPECT_GT(soccer.metrics()[1].count, 0.9 * score.count);
  EXPECT_THAT(score.sum, AllOf(testing::Gt(0), testing::Lt(0.7 * score.count)));
  EXPECT_EQ(soccer.metrics()[3].count, score.sum);
}

TEST(Soccer, WithAGoalTwoNeighboursShareEachDirectionAndATouchEndsTheStimulation) {
  Soccer soccer({.code = {.sensor_period = 1}, .task = SoccerSettings::Task::kGoal}, Random(2));
  constexpr int kFirstGoal = 58;
  std::set<int> shares;
  bool touched = false;
  int stimulated = 0;
  ChaseBall(soccer, 5000, [&](const Frame& frame) {
    for (const int first : {0, kFirstGoal}) {
      std::map<int, int> counts;
      for (const Spike& spike : frame.sensors) {
        if (spike.channel >= first && spike.channel < first + 16) ++counts[spike.channel];
      }
      const auto [low, low_spikes] = *counts.begin();
      const auto [high, high_spikes] = *counts.rbegin();
      EXPECT_THAT(high - low, testing::AnyOf(0, 1, 15));
      EXPECT_EQ(low_spikes + (high == low ? 0 : high_spikes), 10);
      shares.insert(low_spikes);
    }
    touched = frame.end == EpisodeEnd::kNone && (touched || !frame.rewards.empty());
    EXPECT_TRUE(!touched || frame.stimulation.empty());
    stimulated += frame.stimulation.empty() ? 0 : 1;
  });
  EXPECT_EQ(shares.size(), 10U);
  EXPECT_GT(stimulated, 100);
}

TEST(Soccer, PushingTheBallBackAndForthEarnsNoMoreThanItsWayToTheGoal) {
  Soccer soccer({.code = {.sensor_period = 1},
                 .task = SoccerSettings::Task::kGoal,
                 .goal_seconds = 60,
                 .progress_reward = 1},
                Random(2));
  double earned = 0;
  double most = 0;
  ChaseBall(soccer, 20'000, [&](const Frame& frame) {
    if (frame.end != EpisodeEnd::kNone)
      most = std::max(most, std::exchange(earned, 0));
    else if (!frame.rewards.empty())
      earned += frame.rewards[0].weight;
  });
  EXPECT_THAT(most, AllOf(testing::Gt(0.5), testing::Lt(1.4)));
  EXPECT_THAT(ErrorOf([] { Soccer({.keeper = true}, Random()); }),
              HasSubstr("needs the task goal"));
}

}  // namespace
}  // namespace spikeloop
