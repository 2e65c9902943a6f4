// How a run's results set findings beside the true changes of the body.
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/finding_table.h"
#include "spikeloop/experiment/report/findings_svg.h"
#include "spikeloop/tests/support/playing.h"

namespace spikeloop {
namespace {

/// Plays a grid, whose frames have 20 ticks, with an agent that has made these findings.
History HistoryWith(std::vector<ScheduledEvent> timeline, const std::vector<AgentFinding>& findings,
                    int frames = 100) {
  Simulation simulation({"s", {"grid"}, 1, 2, std::move(timeline)});
  for (int frame = 0; frame < frames; ++frame) {
    simulation.Step(std::vector<Spikes>(2));
    AgentNote note{0, 1.0F};
    for (const AgentFinding& finding : findings) {
      if (finding.tick == simulation.observation().tick) note.findings.push_back(finding);
    }
    simulation.TakeNotes(simulation.observation().tick, {&note, 1});
  }
  return simulation.HistoryOf(0);
}

std::vector<std::string> LinesOf(const History& history, int frame_ticks = 20,
                                 std::size_t most = 99) {
  std::vector<std::string> lines;
  for (const TableRow& row : FindingRows(Diagnose(history, 0, frame_ticks), most, 30))
    lines.push_back(Join(row, "|"));
  lines.erase(lines.begin());
  return lines;
}

TEST(Diagnoses, EachFindingStandsBesideTheLastChangeBeforeItWasNoticed) {
  const History history = HistoryWith({{200, AddFault{{"dead", "sensor/agent"}}},
                                       {200, AddFault{{"dead", "actuator/left"}}},
                                       {220, AddFault{{"dead", "reward", {}, "", /*replica=*/1}}},
                                       {300, ClearFaults{"f1"}},
                                       {1000, ClearFaults{}}},
                                      {{100, 80, "unknown"},
                                       {400, 260, "dead", "sensor/agent", "ignored"},
                                       {400, 260, "dead", std::string(50, 'x'), "none"},
                                       {1000, 1000, "mended", "", "recalled"},
                                       {1900, 1800, "unknown"}});
  EXPECT_THAT(
      LinesOf(history),
      ElementsAre("1|100|(no change)|unknown|||", "2|300|end of dead sensor/agent|(not noticed)|||",
                  "3|400|dead sensor/agent|dead sensor/agent|ignored|3|10",
                  "||dead actuator/left|dead xxxxxxxxxxxxxxxxxxxxxx...|none||",
                  "4|1,000|end of dead actuator/left|mended|recalled|0|0",
                  "5|1,900|(as in 4)|unknown||40|45"));
  EXPECT_EQ(LinesOf(history, 20, /*most=*/3).back(), "||and 3 more||||");
}

TEST(Diagnoses, AFaultChangesTheBodyWhenItsScheduleSays) {
  const History history = HistoryWith(
      {{0, AddFault{{"dead", "sensor", {{"after", "1e2"}, {"duration", "210"}}}}},
       {0, AddFault{{"dead", "reward", {{"from", "1e9"}}}}},
       {1000, AddFault{{"dead", "actuator", {{"period", "400"}}}}}},
      {{140, 120, "dead"}, {360, 360, "mended"}, {1240, 1240, "mended"}, {1860, 1820, "dead"}});
  EXPECT_THAT(
      LinesOf(history),
      ElementsAre("1|140|dead sensor|dead||1|2", "2|360|end of dead sensor|mended||2|2",
                  "3|1,000|dead actuator|(not noticed)|||",
                  "4|1,240|end of dead actuator|mended||2|2", "5|1,860|dead actuator|dead||1|3"));
}

TEST(Diagnoses, FramesAreCountedAcrossASwapThatChangesTheirLength) {
  const History history = HistoryWith(
      {{100, AddFault{{"dead", "sensor"}}}, {200, SwapBody{{"grid", {{"frame_ticks", "50"}}}}}},
      {{300, 140, "dead"}, {500, 450, "unknown"}});
  EXPECT_THAT(LinesOf(history, 50),
              ElementsAre("1|300|dead sensor|dead||2|7", "2|500|swap to grid|unknown||5|6"));
}

TEST(Diagnoses, AnAgentThatReportsNothingHasMissedNothing) {
  Simulation simulation({"s", {"grid"}, 1, 1, {{0, AddFault{{"dead", "sensor"}}}}});
  Play(simulation, 5);
  EXPECT_THAT(Diagnose(simulation.HistoryOf(0), 0, 20), IsEmpty());
}

TEST(Diagnoses, ThePictureShowsATargetAsTextAndStaysSmallInAFlood) {
  std::vector<AgentFinding> findings;
  for (Ticks tick = 0; tick < 20'000; tick += 20) findings.push_back({tick, 0, "dead", "<b>&"});
  const History history = HistoryWith({}, findings, 1000);
  const std::string svg = FormatFindingsSvg({&history, 1}, Diagnose(history, 0, 20), "t", true);
  EXPECT_THAT(svg, AllOf(HasSubstr("dead &#60;b&#62;&#38;"), HasSubstr("and 980 more"),
                         HasSubstr("surprisal"), Not(HasSubstr("<b>")), Not(HasSubstr("nan"))));
  EXPECT_LT(svg.size(), 200'000U);
}

}  // namespace
}  // namespace spikeloop
