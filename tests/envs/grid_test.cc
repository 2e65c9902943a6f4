
#include "spikeloop/envs/grid/grid.h"
#include "spikeloop/conformance/body.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

INSTANTIATE_TEST_SUITE_P(Grid, Conformance,
                         testing::Values(BodySpec{"grid"},
                                         BodySpec{"grid", {{"size", "10"}, {"frame_ticks", "1"}}}));

enum { kLeft, kRight, kUp, kDown };

/// Knows the grid only by its sensors, which here fire on every tick.
struct Forager {
  explicit Forager(GridSettings settings, std::uint64_t seed = 1)
      : size(settings.size), grid((settings.code.sensor_period = 1, settings), Random(seed)) {
    Move({});
  }

  void Move(const std::vector<int>& actuators) {
    Spikes spikes;
    for (int channel : actuators) spikes.push_back({0, channel});
    frame.Clear();
    grid.Step(spikes, frame);
    x = frame.sensors[0].channel % size;
    y = frame.sensors[0].channel / size;
    food = frame.sensors[1].channel - size * size;
  }

  void MoveToward(int to_x, int to_y) {
    std::vector<int> actuators;
    if (to_x != x) actuators.push_back(to_x < x ? kLeft : kRight);
    if (to_y != y) actuators.push_back(to_y < y ? kDown : kUp);
    Move(actuators);
  }

  void GoTo(int to_x, int to_y) {
    while (x != to_x || y != to_y) MoveToward(to_x, to_y);
  }

  int size;
  Grid grid;
  Frame frame;
  int x = 0;
  int y = 0;
  int food = 0;
};

TEST(Grid, APerfectAgentScoresOneAndIsNeverPunished) {
  Forager forager({.size = 7});
  for (int i = 0; i < 5000; ++i) {
    const int food = forager.food;
    forager.MoveToward(food % 7, food / 7);
    const bool ate = forager.y * 7 + forager.x == food;
    ASSERT_EQ(forager.frame.rewards.size(), ate ? 1U : 0U);
    ASSERT_EQ(forager.frame.end == EpisodeEnd::kTerminated, ate);
    ASSERT_NE(forager.food, forager.y * 7 + forager.x);
    ASSERT_THAT(forager.frame.punishments, IsEmpty());
  }
  EXPECT_NEAR(forager.grid.metrics()[0].sum / forager.grid.metrics()[0].count, 1, 0.002);
}

TEST(Grid, OppositeActuatorsMoveNothingAndCostOnePunishment) {
  Forager forager({});
  forager.GoTo(1, 1);
  for (const auto& actuators :
       {std::vector<int>{kLeft, kRight, kUp}, {kUp, kDown}, {kLeft, kRight, kUp, kDown}}) {
    forager.Move(actuators);
    EXPECT_EQ(std::pair(forager.x, forager.y), std::pair(1, 1));
    EXPECT_EQ(forager.frame.punishments.size(), 1U);
  }
}

TEST(Grid, AWallStopsItsAxisAndPunishes) {
  Forager forager({});
  forager.GoTo(0, 0);
  forager.Move({kLeft, kUp, kUp});
  EXPECT_EQ(std::pair(forager.x, forager.y), std::pair(0, 1));
  EXPECT_EQ(forager.frame.punishments.size(), 1U);
}

TEST(Grid, ALongerStepJumpsAndStopsAtTheWall) {
  Forager forager({.size = 4, .up_step = 2});
  forager.GoTo(0, 0);
  forager.Move({kUp});
  EXPECT_EQ(forager.y, 2);
  EXPECT_THAT(forager.frame.punishments, IsEmpty());
  forager.Move({kUp});
  EXPECT_EQ(forager.y, 3);
  EXPECT_EQ(forager.frame.punishments.size(), 1U);
}

TEST(Grid, SensorsFireHalfTheTimeAndStimulationFollowsHunger) {
  std::array<double, 2> stimulation{};
  double sensors = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Grid grid({.frame_ticks = 1000}, Random(seed));
    for (double& count : stimulation) {
      Frame frame;
      grid.Step({}, frame);
      count += static_cast<double>(frame.stimulation.size()) / 200;
      sensors += static_cast<double>(frame.sensors.size()) / 400;
    }
  }
  EXPECT_NEAR(sensors, 1000, 5);
  EXPECT_NEAR(stimulation[0], 100, 3);  // While hunger rises from 0 to 1.
  EXPECT_NEAR(stimulation[1], 200, 4);
}

}  // namespace
}  // namespace spikeloop
