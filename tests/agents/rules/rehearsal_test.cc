// What the rule `rehearsal` learns from small tasks. The conformance suite checks what all rules
// share, and bench/ has the long runs.
#include <algorithm>

#include "spikeloop/agents/agent.h"
#include "spikeloop/agents/rules/rehearsal/famine.h"
#include "spikeloop/tests/support/agents.h"
#include "spikeloop/tests/support/testing.h"
#include "spikeloop/tests/support/vector_targets.h"

namespace spikeloop {
namespace {

/// Each episode shows one cue for a frame, then waits, and then judges one answer.
struct CueTask {
  Wiring wiring = {{{"cue", 4}, {"go", 1}}, {{"answer", 2, true}}, 1};
  int delay = 0;  ///< [frames] Between the cue and the answer.
  int sensor_spikes = 10;
  /// Judges an answer. By default, the right one is the exclusive or of the cue's two bits.
  std::function<void(int cue, const Spikes& answer, Frame& next)> judge =
      [](int cue, const Spikes& answer, Frame& next) {
        if (!answer.empty() && answer[0].channel == (cue == 1 || cue == 2))
          next.rewards.emplace_back();
      };

  /// Returns the share of the last half of the episodes that were rewarded.
  double Play(Agent& agent, int episodes) const {
    Random random(episodes);
    Frame frame;
    Spikes answer;
    int rewarded = 0;
    for (int episode = 0; episode < episodes; ++episode) {
      const int cue = random.Below(4);
      for (int step = 0; step <= delay; ++step) {
        for (int tick = 0; tick < sensor_spikes; ++tick) {
          if (step == 0)
            frame.sensors.insert(frame.sensors.end(), {{tick, cue % 2}, {tick, 2 + cue / 2}});
          if (step == delay) frame.sensors.push_back({tick, 4});
        }
        agent.Process(frame, 20, answer);
        frame.Clear();
      }
      judge(cue, answer, frame);
      frame.end = EpisodeEnd::kTerminated;
      rewarded += 2 * episode >= episodes && !frame.rewards.empty() ? 1 : 0;
    }
    return 2.0 * rewarded / episodes;
  }

  Agent NewAgent(const std::string& settings = "{}") const {
    Agent agent(ParseAgent("{rule: rehearsal, rehearsal: " + settings + "}"), 1);
    agent.Connect(wiring);
    return agent;
  }

  double Learn(int episodes, const std::string& settings = "{}") const {
    Agent agent = NewAgent(settings);
    return Play(agent, episodes);
  }
};

/// The reward is the share of twelve graded ports that take the level which the cue asks for: the
/// lowest, the middle or the highest. Returns its mean over the last tenth of the frames.
double LearnLevels(int channels) {
  Wiring wiring = {{{"cue", 3}}, {}, 1};
  for (int port = 0; port < 12; ++port)
    wiring.actuators.push_back(
        {.name = fmt::format("motor{}", port), .size = channels, .graded = true});
  Agent agent(ParseAgent("{rule: rehearsal, rehearsal: {wavering_frames: 1000}}"), 1);
  agent.Connect(wiring);
  Random random(1);
  Frame frame;
  Spikes answer;
  double earned = 0;
  constexpr int kFrames = 10'000;
  for (int i = 0; i < kFrames; ++i) {
    const int cue = random.Below(3);
    frame.sensors = {{0, cue}};
    agent.Process(frame, 10, answer);
    std::vector<int> levels(12, 1);  // Without a spike, a port is at its middle.
    for (const Spike& spike : answer) {
      const int level = 2 * (spike.channel % channels);
      levels[spike.channel / channels] = level % (channels - 1) == 0 ? level / (channels - 1) : -1;
    }
    float right = 0;
    for (int port = 0; port < 12; ++port) right += levels[port] == (cue + port) % 3 ? 1.0F / 12 : 0;
    frame.rewards = {{.weight = right}};
    if (10 * i >= 9 * kFrames) earned += 10.0 * right / kFrames;
  }
  return earned;
}

TEST(Rehearsal, ItLearnsTheLevelsOfManyGradedPortsInATaskThatNeverEnds) {
  EXPECT_GT(LearnLevels(2), 0.75);
  EXPECT_GT(LearnLevels(5), 0.7);
}

TEST(Rehearsal, ItsHiddenLayersLearnAnExclusiveOr) {
  EXPECT_GT(CueTask().Learn(1000), 0.95);
  EXPECT_LT(CueTask().Learn(1000, "{learning_rate: 0}"), 0.65);
}

TEST(Rehearsal, LearnsFromOneSpikeAFrameAsFromMany) {
  EXPECT_GT(CueTask{.sensor_spikes = 1}.Learn(1000), 0.95);
}

TEST(Rehearsal, RemembersACueForTenFrames) {
  const CueTask task{.delay = 10};
  EXPECT_GT(task.Learn(3000), 0.9);
  EXPECT_LT(task.Learn(1000, "{trace_weight: 0}"), 0.65);
}

TEST(Rehearsal, LearnsFromRewardsOfAnySize) {
  for (const float weight : {1e-5F, 1e6F}) {
    CueTask task;
    task.judge = [weight, judge = task.judge](int cue, const Spikes& answer, Frame& next) {
      judge(cue, answer, next);
      for (Spike& reward : next.rewards) reward.weight = weight;
    };
    EXPECT_GT(task.Learn(1000), 0.95) << weight;
  }
}

TEST(Rehearsal, WeighsAPunishmentAsTheBodyStatesOrElseAsItsSettingSays) {
  CueTask task;
  task.judge = [](int /*cue*/, const Spikes& answer, Frame& next) {
    if (answer.at(0).channel == 0) return;
    next.rewards.emplace_back();
    next.punishments.push_back({.weight = 2});
  };
  EXPECT_LT(task.Learn(1000), 0.05);
  task.wiring.punishment_cost = 0.25;
  EXPECT_GT(task.Learn(1000, "{punishment_cost: 1}"), 0.95);
  task.wiring.punishment_cost.reset();
  EXPECT_GT(task.Learn(1000), 0.95);
  EXPECT_LT(task.Learn(1000, "{punishment_cost: 1}"), 0.05);
}

TEST(Rehearsal, LearnsHowManySpikesEachChannelShouldSend) {
  CueTask task;
  task.wiring.actuators = {{"muscle", 2}};
  task.judge = [](int cue, const Spikes& answer, Frame& next) {
    const auto sent = [&](int channel) {
      return std::ranges::count(answer, channel, &Spike::channel);
    };
    const int wanted = std::array{0, 1, 3, 20}[cue];
    if (sent(0) != wanted) next.punishments.emplace_back();
    if (sent(1) != 1) next.punishments.emplace_back();
    if (next.punishments.empty()) next.rewards.emplace_back();
  };
  EXPECT_GT(task.Learn(3000), 0.95);
}

TEST(Rehearsal, HungersForAnOverdueRewardButNotForEverWhereThereAreOnlyPunishments) {
  const auto late_mistakes = [](bool rewarded_once, int stimulation) {
    CueTask task;
    int turn = 0;
    int mistakes = 0;
    task.judge = [&](int /*cue*/, const Spikes& answer, Frame& next) {
      if (++turn == 10 && rewarded_once) next.rewards.push_back({.weight = 2});
      next.stimulation.resize(stimulation);
      if (answer.at(0).channel == 0) return;
      next.punishments.emplace_back();
      mistakes += turn > 2000 ? 1 : 0;
    };
    Agent agent = task.NewAgent("{maturity_rewards: 2}");
    task.Play(agent, 3000);
    return mistakes / 1000.0;
  };
  EXPECT_NEAR(late_mistakes(true, 3), 0.33, 0.05);  // Half of the random answers are right.
  EXPECT_LT(late_mistakes(false, 3), 0.03);
  EXPECT_NEAR(late_mistakes(true, 4), 0.44, 0.05);  // One reward is too few for a famine.
}

TEST(Rehearsal, HoldsAGradedPortInTrialsOnlyWhileRewardsAreRare) {
  const auto repeated_share = [](bool rewarded) {
    CueTask task;
    task.wiring.actuators = {{.name = "motor", .size = 5, .graded = true}};
    Agent agent = task.NewAgent("{exploration: 0.9, learning_rate: 0}");
    const Frame frame = {.sensors = {{0, 0}}, .rewards = Spikes(rewarded ? 1 : 0)};
    Spikes answer;
    int last = -1;
    int repeats = 0;
    for (int i = 0; i < 1500; ++i) {
      agent.Process(frame, 20, answer);
      const int level = answer.at(0).channel;
      repeats += std::exchange(last, level) == level ? 1 : 0;
    }
    return repeats / 1500.0;
  };
  EXPECT_GT(repeated_share(false), 0.7);
  EXPECT_LT(repeated_share(true), 0.6);
}

/// A body whose graded ports waver so much that they hardly ever repeat their levels by chance.
struct Routine {
  Wiring wiring = {{{"cue", 1}}, {}, 1};
  Random random{1};

  explicit Routine(int ports) {
    for (int port = 0; port < ports; ++port)
      wiring.actuators.push_back({.name = fmt::format("motor{}", port), .size = 9, .graded = true});
  }

  Agent NewAgent(double stumbling) const {
    Agent agent(ParseAgent(fmt::format("{{rule: rehearsal, rehearsal: {{wavering: 0.95, "
                                       "least_wavering: 0.95, discount: 0, stumbling: {}}}}}",
                                       stumbling)),
                1);
    agent.Connect(wiring);
    return agent;
  }

  /// Returns the share of the last 1,000 frames that repeat the answer before them.
  double RepeatedShare(Agent& agent, double reward_noise = 0) {
    Spikes answer;
    Spikes last;
    int repeats = 0;
    for (int left = 4000; left > 0; --left) {
      const auto weight = static_cast<float>(1 + random.Uniform(-reward_noise, reward_noise));
      agent.Process({.sensors = {{0, 0}}, .rewards = {{.weight = weight}}}, 20, answer);
      repeats += std::exchange(last, answer) == answer && left <= 1000 ? 1 : 0;
    }
    return repeats / 1000.0;
  }
};

TEST(Rehearsal, StumblesOnlyWhileItLearnsAGaitThatGoesAsPredicted) {
  const auto repeated_share = [](int ports, double stumbling, double reward_noise) {
    Routine routine(ports);
    Agent agent = routine.NewAgent(stumbling);
    return routine.RepeatedShare(agent, reward_noise);
  };
  EXPECT_GT(repeated_share(5, 0.5, 0), 0.5);
  EXPECT_LT(repeated_share(5, 0, 0), 0.05);
  EXPECT_LT(repeated_share(4, 0.5, 0), 0.05);
  EXPECT_LT(repeated_share(5, 0.5, 0.9), 0.05);

  Routine routine(5);
  Agent agent = routine.NewAgent(0.5);
  routine.RepeatedShare(agent);
  agent.Control({{"frozen", "true"}});
  EXPECT_LT(routine.RepeatedShare(agent), 0.05);
}

TEST(Rehearsal, GoesOnWithAStumbleAfterItIsRestored) {
  Routine routine(5);
  Agent agent = routine.NewAgent(1);
  ASSERT_GT(routine.RepeatedShare(agent), 0.5);
  const Frame frame = {.sensors = {{0, 0}}, .rewards = Spikes(1)};
  for (int turn = 0; turn < 10; ++turn) {
    Agent copy = routine.NewAgent(1);
    RestoreState(copy, SaveState(agent));
    Spikes ours;
    Spikes theirs;
    agent.Process(frame, 20, ours);
    copy.Process(frame, 20, theirs);
    EXPECT_EQ(ours, theirs) << turn;
  }
}

TEST(RehearsalFamine, BeginsOnceAfterPlentyAndLongWantAndFadesWithEachReward) {
  rehearsal::Famine famine;
  const auto onsets = [&](int frames, double stimulation, bool rewarded) {
    int begun = 0;
    for (int frame = 0; frame < frames; ++frame)
      begun += famine.Note(stimulation, rewarded) ? 1 : 0;
    return begun;
  };
  EXPECT_EQ(onsets(49, 0, true) + onsets(20'000, 1, false), 0);  // It has never known plenty.
  onsets(51, 0, true);
  EXPECT_EQ(onsets(50'000, 0.7, false) + onsets(990, 1, false) + onsets(1, 1, true), 0);
  EXPECT_EQ(onsets(990, 1, false), 0);
  EXPECT_EQ(famine.curiosity(), 1);
  EXPECT_EQ(onsets(5000, 1, false), 1);
  EXPECT_EQ(famine.curiosity(), 10);
  onsets(200, 0, true);
  EXPECT_NEAR(famine.restlessness(), 0.6, 1e-9);
  EXPECT_EQ(onsets(5000, 1, false), 0);  // It would forget the few rewards that it has found.
  onsets(401, 0, true);
  EXPECT_EQ(famine.restlessness(), 1);
  EXPECT_EQ(onsets(1010, 1, false), 1);
}

TEST(Rehearsal, RemembersAFifthOfTheFramesOnABodyWithEightGradedPorts) {
  const auto growth = [](int graded_ports) {
    CueTask task;
    task.wiring.actuators.clear();
    for (int port = 0; port < 8; ++port) {
      const bool graded = port < graded_ports;
      task.wiring.actuators.push_back({.name = fmt::format("motor{}", port),
                                       .size = 3,
                                       .exclusive = !graded,
                                       .graded = graded});
    }
    Agent agent = task.NewAgent("{memory_frames: 10000, replays: 0.1}");
    const std::size_t empty = SaveState(agent).size();
    task.Play(agent, 20'000);
    return static_cast<double>(SaveState(agent).size() - empty);
  };
  EXPECT_NEAR(growth(8) / growth(7), 0.2, 0.04);
}

TEST(Rehearsal, DoesNotCreditAnActionWithWhatCameAfterAGap) {
  for (const bool told : {false, true}) {
    CueTask task;
    Agent agent = task.NewAgent();
    task.judge = [&, turn = 0](int /*cue*/, const Spikes& answer, Frame& next) mutable {
      const bool gap = ++turn % 2 == 0;
      if (gap && told) agent.NoteGap();
      if (gap && answer.at(0).channel == 0) next.punishments.push_back({.weight = 5});
      if (!gap && answer.at(0).channel == 0) next.rewards.emplace_back();
    };
    EXPECT_NEAR(task.Play(agent, 1000), told ? 0.5 : 0, 0.05);
  }
}

TEST(Rehearsal, LearnsTheSameBitsOnEveryVectorTarget) {
  std::optional<std::string> first;
  OnEveryVectorTarget([&] {
    const CueTask task{.delay = 2};
    Agent agent = task.NewAgent("{neurons: 48, layers: 3}");
    task.Play(agent, 200);
    const std::string state = SaveState(agent);
    EXPECT_TRUE(state == first.value_or(state));
    first = state;
  });
}

TEST(Rehearsal, KeepsItsSkillThroughAFrozenVisitToAnotherBodyAndAnEdit) {
  const CueTask task;
  CueTask other;
  other.wiring = {{{"nose", 40}}, {{"tail", 9}}};
  Agent agent = task.NewAgent();
  task.Play(agent, 1000);
  agent.Control({{"frozen", "true"}});
  agent.Connect(other.wiring);
  other.Play(agent, 100);
  agent.Connect(task.wiring);
  EXPECT_GT(task.Play(agent, 200), 0.95);

  Agent edited(ParseAgent("{rule: rehearsal, rehearsal: {runs: 2, memory_frames: 100}}"), 2);
  edited.Inherit(agent, task.wiring);
  edited.Control({{"frozen", "true"}});
  EXPECT_GT(task.Play(edited, 200), 0.95);
}

TEST(Rehearsal, ItsSavedStateStopsGrowingAtEitherLimit) {
  for (const char* limit :
       {"{memory_frames: 3000, replays: 0.1}", "{memory_megabytes: 0.1, replays: 0.1}"}) {
    const CueTask task;
    Agent agent = task.NewAgent(limit);
    const std::size_t empty = SaveState(agent).size();
    task.Play(agent, 20'000);
    EXPECT_THAT(SaveState(agent).size() - empty,
                testing::AllOf(testing::Gt(60'000), testing::Lt(100'000)));
  }
}

TEST(Rehearsal, RefusesWhatItCannotHoldAndGoesOnAsBefore) {
  EXPECT_THAT(ErrorOf<UserError>([] { CueTask().NewAgent("{neurons: 50}"); }),
              testing::HasSubstr("50 is not a multiple of 16; try 64"));
  const CueTask task;
  Agent agent = task.NewAgent("{neurons: 512, layers: 1}");
  task.Play(agent, 50);
  const std::string before = SaveState(agent);
  EXPECT_THAT(ErrorOf<UserError>([&] {
                agent.Connect({{{"eye", 1}}, {{"hair", 60'000}}});
              }),
              testing::HasSubstr("can have 8192 motor cells"));
  EXPECT_THAT(ErrorOf<UserError>([&] {
                agent.Connect({{{"eye", 60'000}}, {{"lid", 1}}});
              }),
              testing::HasSubstr("use fewer neurons"));
  EXPECT_TRUE(SaveState(agent) == before);
}

}  // namespace
}  // namespace spikeloop
