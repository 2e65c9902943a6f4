// What a simulation keeps of an agent's findings and surprisal.
#include <cmath>

#include "spikeloop/core/limits.h"
#include "spikeloop/tests/support/playing.h"
#include "spikeloop/v1/storage.pb.h"

namespace spikeloop {
namespace {

void TakeNote(Simulation& simulation, const AgentNote& note) {
  simulation.TakeNotes(simulation.observation().tick, {&note, 1});
}

AgentFinding FindingNow(const Simulation& simulation, const std::string& target = "sensor") {
  return {simulation.observation().tick, 0, "dead", target, "ignored"};
}

SurprisalSummary WholeSurprisal(const Phase& phase) {
  return SurprisalBetween(phase.samples.front(), phase.samples.back());
}

TEST(Notes, ASpikeOfOneFrameSurvivesTheThinningOfSamples) {
  SessionSpec spec = GridSession();
  spec.replicas = 2;
  Simulation simulation(spec);
  constexpr int kFrames = 5001;
  for (int frame = 0; frame < kFrames; ++frame) {
    Play(simulation, 1);
    TakeNote(simulation, {1, frame == 1234 ? 100.0F : -2.0F});
  }
  const Phase phase = simulation.HistoryOf(1).phases.at(0);
  ASSERT_LE(phase.samples.size(), 513U);
  for (std::size_t i = 1; i < phase.samples.size(); ++i) {
    const auto [from, to] = std::pair(phase.samples[i - 1].tick / 20, phase.samples[i].tick / 20);
    EXPECT_EQ(phase.samples[i].surprisal.frames, to - from);
    EXPECT_EQ(phase.samples[i].surprisal.peak, from <= 1234 && 1234 < to ? 100 : -2);
  }
  EXPECT_NEAR(WholeSurprisal(phase).mean, -2 + 102.0 / kFrames, 1e-12);
  EXPECT_EQ(WholeSurprisal(simulation.HistoryOf(0).phases.at(0)).frames, 0);
  EXPECT_EQ(simulation.Info().surprisal, std::nullopt);
}

TEST(Notes, ALateSurprisalGoesToThePhaseOfItsFrameAndASecondOneIsIgnored) {
  Simulation simulation(GridSession());
  Play(simulation, 3);
  const Ticks late = simulation.observation().tick;
  simulation.Apply(BeginPhase{"next"});
  Play(simulation, 2);
  for (const float surprisal : {5.0F, 9.0F}) simulation.TakeNotes(late, {{{0, surprisal}}});
  const History history = simulation.HistoryOf(0);
  EXPECT_EQ(history.phases.at(0).samples.back().surprisal, (SurprisalSummary{1, 5, 5}));
  EXPECT_EQ(WholeSurprisal(history.phases.at(1)).frames, 0);
  EXPECT_EQ(simulation.Info().surprisal, 5);
}

TEST(Notes, FindingsKeepTheirOrderAndARepeatedOneCountsOnce) {
  Simulation simulation(GridSession());
  Play(simulation, 2);
  const AgentFinding first = FindingNow(simulation, "b");
  const AgentFinding second = FindingNow(simulation, "a");
  TakeNote(simulation, {.findings = {first, second, first}});
  Play(simulation, 1);
  const AgentFinding third = FindingNow(simulation, "");
  TakeNote(simulation, {.findings = {first, second, third}});
  EXPECT_THAT(simulation.HistoryOf(0).findings, ElementsAre(first, second, third));
  EXPECT_EQ(simulation.Info().finding_count, 3);
}

TEST(Notes, AFloodDropsTheOldestFindingsAndCountsThem) {
  Simulation simulation(GridSession());
  for (std::size_t i = 0; i < limits::kFindings + 3; ++i) {
    Play(simulation, 1);
    TakeNote(simulation, {.findings = {FindingNow(simulation, std::to_string(i))}});
  }
  const History history = simulation.HistoryOf(0);
  EXPECT_EQ(history.findings.size(), limits::kFindings);
  EXPECT_EQ(history.findings.front().target, "3");
  EXPECT_EQ(history.dropped_findings, 3);
  const SessionInfo info = simulation.Info();
  EXPECT_EQ(info.finding_count, limits::kFindings + 3);
  ASSERT_EQ(info.recent_findings.size(), limits::kRecentFindings);
  EXPECT_EQ(info.recent_findings.back().finding, history.findings.back());
}

TEST(Notes, OneBadNoteRefusesAllAndSaysWhy) {
  SessionSpec spec = GridSession();
  spec.replicas = 2;
  Simulation simulation(spec);
  Play(simulation, 3);
  TakeNote(simulation, {1, 1.0F, {{20, 0, "dead"}}});
  const auto finding = [](const AgentFinding& made) { return AgentNote{1, 1.0F, {made}}; };
  const std::vector<std::pair<AgentNote, std::string>> cases = {
      {{2}, "replica 2, and they are 0 to 1"},
      {{0}, "at most one note for each replica"},
      {{1, NAN}, "a surprisal must be a number"},
      {{1, -2e9F}, "a surprisal must be a number"},
      {finding({41, 0, "dead"}), "that of the last frame, 40; not 41"},
      {finding({40, 41, "dead"}), "noticed_tick must be from 0"},
      {finding({40, -1, "dead"}), "noticed_tick must be from 0"},
      {finding({0, 0, "dead"}), "has a later one, at 20"},
      {finding({40, 0, "<b>"}), "kind: '<b>' is not a valid name"},
      {finding({40, 0, "dead", "", "a,b"}), "response: 'a,b' is not a valid name"},
      {finding({40, 0, "dead", "\xff"}), "UTF-8 without control characters"},
      {finding({40, 0, "dead", "a\nb"}), "UTF-8 without control characters"},
      {finding({40, 0, "dead", "\xc2\x9b"}), "UTF-8 without control characters"},
      {finding({40, 0, "dead", std::string(2049, 'x')}), "the limit is 2048"},
      {{1, 1.0F, {{40, 0, "dead"}, {20, 0, "drop"}}}, "in the order of their ticks"},
      {{1, 1.0F, std::vector<AgentFinding>(17, {40, 0, "dead"})}, "the limit is 16"}};
  for (const auto& [bad, reason] : cases) {
    const std::vector<AgentNote> notes = {{0, 1.0F, {FindingNow(simulation)}}, bad};
    EXPECT_THAT([&] { simulation.TakeNotes(40, notes); },
                testing::ThrowsMessage<UserError>(HasSubstr(reason)));
  }
  EXPECT_EQ(simulation.Info().finding_count, 1);
  EXPECT_EQ(simulation.Info().surprisal, std::nullopt);
}

TEST(Notes, ARestoredSimulationHasThemAndGoesOnAlike) {
  Simulation simulation(GridSession());
  const auto play = [](Simulation& played, int frames) {
    for (int i = 0; i < frames; ++i) {
      Play(played, 1);
      TakeNote(played, {0, static_cast<float>(i % 7) / 3});
      if (i % 100 == 99) TakeNote(played, {.findings = {FindingNow(played)}});
    }
  };
  v1::SimulationState state;
  simulation.Save(&state);
  EXPECT_EQ(state.findings() + state.surprisal(), "");

  play(simulation, 700);
  state.Clear();
  simulation.Save(&state);
  Simulation restored(state);
  EXPECT_EQ(restored.Info().recent_findings, simulation.Info().recent_findings);
  TakeNote(restored, {0, 50.0F, {FindingNow(restored)}});  // It has both already.
  for (Simulation* each : {&simulation, &restored}) play(*each, 700);
  EXPECT_EQ(restored.HistoryOf(0), simulation.HistoryOf(0));
  EXPECT_EQ(restored.Info().finding_count, 14);

  v1::SimulationState damaged = state;
  damaged.mutable_findings()->at(state.findings().find("sensor")) = '\x1b';
  EXPECT_THROW(Simulation{damaged}, UserError);
  state.mutable_surprisal()->pop_back();
  EXPECT_THROW(Simulation{state}, UserError);
}

TEST(Notes, TheStructsThatGainedThemBindAsBefore) {
  History history{{Phase{.samples = {Sample{7, 1, 2, {}}}}}, {}};
  auto& [phases, events] = history;
  const auto& [tick, rewards, punishments, metrics] = phases.at(0).samples.at(0);
  EXPECT_EQ(&events, &history.events);
  EXPECT_EQ(tick + rewards + punishments + std::ssize(metrics), 10);
  static_assert(std::tuple_size_v<SessionInfo> == 20);
}

}  // namespace
}  // namespace spikeloop
