#include <set>

#include "spikeloop/conformance/body.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/grid/grid.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

INSTANTIATE_TEST_SUITE_P(Maze, Conformance,
                         testing::Values(BodySpec{"grid",
                                                  {{"map", "F.....X./.###D##./..S...O./F.....S."}}},
                                         BodySpec{"grid",
                                                  {{"map", "F...F/##.##/##.##/##.##/##S##"},
                                                   {"senses", "surroundings"},
                                                   {"cue", "true"}}}));

/// Plays a maze whose sensors fire once in each frame. A move is written with the letters lrud.
struct MazeRunner {
  explicit MazeRunner(GridSettings settings)
      : grid((settings.frame_ticks = settings.code.sensor_period = 1, settings), Random(1)),
        names(ChannelNames(grid.Describe().wiring.sensors)) {
    Move("");
  }

  const Frame& Move(std::string_view letters) {
    Spikes spikes;
    for (const char letter : letters)
      spikes.push_back({0, static_cast<int>(std::string_view("lrud").find(letter))});
    frame.Clear();
    grid.Step(spikes, frame);
    return frame;
  }
  void Moves(std::string_view moves) {
    for (const std::string_view move : Split(moves, ' ')) Move(move);
  }

  std::vector<std::string> Sensed() const {
    std::vector<std::string> sensed;
    for (const Spike& spike : frame.sensors) sensed.push_back(names[spike.channel]);
    return sensed;
  }
  double credit() const { return grid.metrics()[0].sum; }

  Grid grid;
  std::vector<std::string> names;
  Frame frame;
};

TEST(Maze, AMealEarnsTheFramesOfTheShortestPathAndBeginsAnEpisodeAtTheStart) {
  MazeRunner runner({.map = "...../S#X#F"});
  runner.Moves("l u r r r r");
  EXPECT_EQ(runner.credit(), 0);
  EXPECT_THAT(runner.Move("d").rewards, testing::SizeIs(1));
  EXPECT_EQ(runner.frame.end, EpisodeEnd::kTerminated);
  EXPECT_EQ(runner.credit(), 6);
  EXPECT_THAT(runner.Sensed(), ElementsAre("agent/0", "resource/4"));
}

TEST(Maze, ADiagonalMoveCutsNoCornerAndALongOneJumpsNoWall) {
  MazeRunner corner({.map = ".#F/S.."});
  EXPECT_THAT(corner.Move("ru").punishments, testing::SizeIs(1));
  EXPECT_EQ(corner.Sensed()[0], "agent/1");
  MazeRunner jumper({.right_step = 3, .map = "..../S.#F"});
  EXPECT_THAT(jumper.Move("r").punishments, testing::SizeIs(1));
  EXPECT_EQ(jumper.Sensed()[0], "agent/1");
}

TEST(Maze, AHazardEndsTheEpisodeWithAPunishmentAndNoCredit) {
  MazeRunner runner({.map = "XS.F"});
  const Frame frame = runner.Move("l");
  EXPECT_EQ(frame.end, EpisodeEnd::kTerminated);
  EXPECT_THAT(frame.rewards, IsEmpty());
  EXPECT_THAT(frame.punishments, testing::SizeIs(1));
  runner.Moves("r r");
  EXPECT_EQ(runner.credit(), 2);
  EXPECT_EQ(runner.grid.metrics()[3], (Tally{1, 2}));
}

TEST(Maze, ShuttingTheDoorsMovesTheWayAndTheShortestPathWithIt) {
  MazeRunner runner({.map = ".O./.#./SDF"});
  runner.Moves("r r");
  EXPECT_EQ(runner.credit(), 2);
  runner.grid.settings().Read({{"doors_shut", "true"}});
  EXPECT_THAT(runner.Move("r").punishments, testing::SizeIs(1));
  runner.Moves("u u r r d d");
  EXPECT_EQ(runner.credit(), 2 + 6);
}

TEST(Maze, ADoorThatShutsBehindTheAgentEarnsItNoMoreThanItsFrames) {
  MazeRunner runner({.map = "..../.##./SD.F"});
  runner.Moves("r r");
  runner.grid.settings().Read({{"doors_shut", "true"}});
  runner.Move("r");
  EXPECT_EQ(runner.credit(), 3);
}

TEST(Maze, WithoutStartsOrPlacesForFoodEveryFreeCellIsBoth) {
  MazeRunner runner({.map = "#./.."});
  std::set<std::vector<std::string>> starts;
  Random random(1);
  for (int i = 0; i < 2000; ++i) {
    if (runner.Move(std::string_view("lrud").substr(random.Below(4), 1)).end != EpisodeEnd::kNone)
      starts.insert(runner.Sensed());
  }
  EXPECT_EQ(starts.size(), 3U * 2);
}

TEST(Maze, SurroundingsShowWallsHazardsAndFood) {
  const MazeRunner runner({.map = "#F./XS.", .senses = GridSettings::Senses::kSurroundings});
  EXPECT_THAT(runner.Sensed(), ElementsAre("left/2", "right/0", "up/3", "down/1", "up_left/1",
                                           "up_right/0", "down_left/1", "down_right/1"));
}

TEST(Maze, OnlyTheCueOfAnEpisodesFirstFrameTellsWhereTheFoodIs) {
  for (const auto senses : {GridSettings::Senses::kPosition, GridSettings::Senses::kSurroundings}) {
    MazeRunner runner({.map = "F.F/#S#", .senses = senses, .cue = true});
    std::set<std::vector<std::string>> at_the_fork;
    std::set<std::string> cues;
    for (int episode = 0; episode < 40; ++episode) {
      const std::string cue = *cues.insert(runner.Sensed().back()).first;
      runner.Move("u");
      at_the_fork.insert(runner.Sensed());
      const Frame& frame = runner.Move("l");
      EXPECT_EQ(frame.end, EpisodeEnd::kTerminated);
      EXPECT_EQ(frame.rewards.size(), cue == "cue/0" ? 1U : 0U);
      EXPECT_EQ(frame.punishments.size(), cue == "cue/0" ? 0U : 1U);
    }
    EXPECT_THAT(cues, ElementsAre("cue/0", "cue/1"));
    EXPECT_EQ(at_the_fork.size(), 1U);
  }
}

TEST(Maze, ABadMapIsRefusedWithItsRowAndColumn) {
  const std::string row(101, '.');
  for (const auto& [map, error] : std::vector<std::pair<std::string, std::string>>{
           {"####\n#SF\n####", "row 2, column 4: this row has 3 signs, and the first has 4"},
           {"SF\n...", "row 2, column 3: this row has 3 signs"},
           {"S.F\n\n...", "row 2, column 1: this row has 0 signs"},
           {"S..\n.?F", "row 2, column 2: unknown sign '?'"},
           {"S█F", "row 1, column 2: unknown sign '█'"},
           {"S F", "row 1, column 2: unknown sign ' '"},
           {"S.#.\nF.#F", "row 2, column 4: food that lies here cannot be reached"},
           {"SXF", "row 1, column 3: food that lies here cannot be reached"},
           {"SOF", "row 1, column 3: food"},
           {"S#\n#F", "row 2, column 2: food"},
           {"SF#S", "from the start at row 1, column 4"},
           {"#S#", "one cell for the start, and another for the food"},
           {"#.#", "one cell for the start"},
           {"\n \n", "it has no rows"},
           {row, "the limit is 100"}}) {
    const BodySpec spec = {"grid", {{"map", map}}};
    EXPECT_THAT(ErrorOf([&] { DescribeBody(spec); }), AllOf(HasSubstr("map: "), HasSubstr(error)));
  }
  EXPECT_THAT(ErrorOf([] {
                DescribeBody({"grid", {{"map", "S.F"}, {"cue", "true"}}});
              }),
              HasSubstr("cue: a cue needs a map with at least two places"));
}

TEST(Maze, TheLargestMapFitsIntoASetting) {
  const std::vector<std::string> rows(100, std::string(100, '.'));
  EXPECT_EQ(DescribeBody({"grid", {{"map", Join(rows, "\r\n")}}}).wiring.sensors[0].size, 10'000);
}

}  // namespace
}  // namespace spikeloop
