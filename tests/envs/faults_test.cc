#include <map>
#include <set>

#include "spikeloop/core/digest.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/rig.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

constexpr int kTicks = 10;

/// One fault on its own, between a body with two sensor ports and nothing.
class Bench {
 public:
  Bench(const std::string& kind, const std::string& target, const Settings& settings = {})
      : fault({kind, target, settings}, 0, 0, {body_, 1000, Random(1)}) {}

  Spikes Pass(Spikes spikes, Line line = Line::kSensor) {
    fault.BeginFrame(std::exchange(tick, tick + kTicks));
    fault.Apply(line, spikes, effects);
    CheckSpikes(spikes, line, 10, kTicks);
    return spikes;
  }

  /// How many spikes come out for each frame that goes in.
  double Yield(const Spikes& spikes, int frames = 20'000) {
    double total = 0;
    for (int i = 0; i < frames; ++i) total += static_cast<double>(Pass(spikes).size());
    return total / frames;
  }

  /// For a dead channel: '#' for each frame in which it is dead.
  std::string Pattern(int frames) {
    std::string pattern;
    for (int i = 0; i < frames; ++i) pattern += Pass({{0, 0}}).empty() ? '#' : '.';
    return pattern;
  }

 private:
  BodyDescription body_{.wiring = {{{"a", 2}, {"b", 8}}, {{"left"}, {"right"}}},
                        .frame_ticks = kTicks};

 public:
  Fault fault;
  SideEffects effects;
  Ticks tick = 0;
};

TEST(Faults, DeadSilencesItsTargetAlone) {
  const Spikes spikes = {{0, 0}, {1, 2}, {2, 3}, {3, 5}};
  EXPECT_EQ(Bench("dead", "sensor/b/1-3").Pass(spikes), (Spikes{{0, 0}, {1, 2}}));
  EXPECT_EQ(Bench("dead", "sensor/b").Pass(spikes), (Spikes{{0, 0}}));
  EXPECT_EQ(Bench("dead", "actuator").Pass(spikes), spikes);
}

TEST(Faults, AShareIsTheSameChannelsWhateverTheKindAndGrowsByInclusion) {
  Spikes all;
  for (int channel = 0; channel < 10; ++channel) all.push_back({0, channel});
  const Spikes most = Bench("dead", "sensor", {{"share", "0.3"}}).Pass(all);
  const Spikes few = Bench("dead", "sensor", {{"share", "0.7"}}).Pass(all);
  EXPECT_EQ(std::pair(most.size(), few.size()), std::pair(7UL, 3UL));
  EXPECT_THAT(few, testing::IsSubsetOf(most));
  EXPECT_EQ(Bench("gain", "sensor", {{"share", "0.3"}, {"factor", "0"}}).Pass(all), most);
  EXPECT_NE(Bench("dead", "sensor", {{"share", "0.3"}, {"pick", "1"}}).Pass(all), most);
}

TEST(Faults, StuckOnFiresOnEveryTick) {
  const Spikes out = Bench("stuck", "sensor/a/1").Pass({{4, 0}, {5, 1}});
  ASSERT_EQ(out.size(), kTicks + 1U);
  for (int tick = 0; tick < kTicks; ++tick) EXPECT_THAT(out, testing::Contains(Spike{tick, 1}));
}

TEST(Faults, StuckRepeatsTheFrameInWhichItStruck) {
  Bench bench("stuck", "sensor/a", {{"mode", "repeat"}, {"after", "10"}, {"duration", "30"}});
  EXPECT_EQ(bench.Pass({{1, 0}}), (Spikes{{1, 0}}));
  EXPECT_EQ(bench.Pass({{2, 1}, {3, 5}}), (Spikes{{2, 1}, {3, 5}}));
  EXPECT_EQ(bench.Pass({{0, 6}, {7, 0}}), (Spikes{{0, 6}, {2, 1}}));
  EXPECT_EQ(bench.Pass({}), (Spikes{{2, 1}}));
  EXPECT_EQ(bench.Pass({{9, 0}}), (Spikes{{9, 0}}));
}

TEST(Faults, DropPerSpikeLosesItsShareAndPunishesEachLoss) {
  Bench bench("drop", "sensor/a", {{"probability", "0.25"}, {"punish", "true"}});
  const double yield = bench.Yield({{0, 0}, {1, 1}, {2, 5}});
  EXPECT_NEAR(yield, 2.5, 0.02);
  EXPECT_NEAR(bench.effects.punishments, (3 - yield) * 20'000, 0.01);
}

TEST(Faults, DropPerFrameLosesWholeCommandsAndPunishesOnlyRealLosses) {
  Bench bench("drop", "sensor/a", {{"probability", "0.4"}, {"per", "frame"}, {"punish", "true"}});
  std::map<std::size_t, int> sizes;
  for (int i = 0; i < 20'000; ++i) ++sizes[bench.Pass({{0, 0}, {1, 0}, {2, 1}}).size()];
  bench.Yield({{0, 5}});
  EXPECT_NEAR(sizes[0], 8000, 300);
  EXPECT_EQ(sizes[0] + sizes[3], 20'000);
  EXPECT_EQ(bench.effects.punishments, sizes[0]);
}

TEST(Faults, NoiseFillsEveryTickAndChannelAtItsRate) {
  Bench bench("noise", "sensor/a", {{"probability", "0.1"}});
  std::map<std::pair<int, int>, int> counts;
  for (int i = 0; i < 20'000; ++i) {
    for (const Spike& spike : bench.Pass({})) ++counts[{spike.tick, spike.channel}];
  }
  EXPECT_EQ(counts.size(), 2U * kTicks);
  for (const auto& [place, count] : counts) EXPECT_NEAR(count, 2000, 180);
  EXPECT_EQ(Bench("noise", "sensor/a", {{"probability", "1"}}).Yield({{0, 7}}, 3), 2 * kTicks + 1);
}

TEST(Faults, DelayCarriesSpikesAcrossFramesWithTheirWeights) {
  Bench bench("delay", "reward", {{"ticks", "13"}});
  EXPECT_THAT(bench.Pass({{1, 0, 0.5F}, {8, 0}}, Line::kReward), IsEmpty());
  EXPECT_EQ(bench.Pass({}, Line::kReward), (Spikes{{4, 0, 0.5F}}));
  EXPECT_EQ(bench.Pass({}, Line::kReward), (Spikes{{1, 0}}));
}

TEST(Faults, JitterDelaysUniformlyAndLosesNothing) {
  Bench bench("jitter", "sensor", {{"ticks", "14"}});
  std::map<int, int> delays;
  for (int i = 0; i < 15'000; ++i) {
    for (const Spike& spike : bench.Pass({{2, 0}})) ++delays[spike.tick - 2];
    for (const Spike& spike : bench.Pass({})) ++delays[spike.tick - 2 + kTicks];
  }
  int total = 0;
  for (int delay = 0; delay <= 14; ++delay) {
    EXPECT_NEAR(delays[delay], 1000, 130);
    total += delays[delay];
  }
  EXPECT_EQ(total, 15'000);
}

TEST(Faults, PermuteCrossesWires) {
  const Spikes spikes = {{0, 2}, {1, 3}, {2, 4}, {3, 9}};
  EXPECT_EQ(Bench("permute", "sensor/b/0-2").Pass(spikes),
            (Spikes{{0, 3}, {1, 4}, {2, 2}, {3, 9}}));
  EXPECT_EQ(Bench("permute", "sensor/b", {{"order", "reverse"}}).Pass(spikes),
            (Spikes{{0, 9}, {1, 8}, {2, 7}, {3, 2}}));
  Bench shuffled("permute", "sensor", {{"order", "random"}});
  std::set<int> destinations;
  for (int channel = 0; channel < 10; ++channel) {
    const int destination = shuffled.Pass({{0, channel}}).at(0).channel;
    EXPECT_NE(destination, channel);
    destinations.insert(destination);
  }
  EXPECT_EQ(destinations.size(), 10U);
}

TEST(Faults, GainScalesRatesOrWeights) {
  EXPECT_NEAR(Bench("gain", "sensor", {{"factor", "0.3"}}).Yield({{0, 0}}), 0.3, 0.015);
  EXPECT_NEAR(Bench("gain", "sensor", {{"factor", "2.5"}}).Yield({{0, 0}}), 2.5, 0.015);
  EXPECT_EQ(Bench("gain", "punishment", {{"factor", "2.5"}}).Pass({{3, 0, 2}}, Line::kPunishment),
            (Spikes{{3, 0, 5}}));
}

TEST(Faults, SpikesPastTheCapacityAreCounted) {
  Bench bench("gain", "sensor", {{"factor", "16"}});
  EXPECT_EQ(bench.Pass(Spikes(100)).size(), 1000U);
  EXPECT_EQ(bench.effects.overflowed, 600);
}

TEST(Schedule, StartsEndsAndRepeats) {
  EXPECT_EQ(Bench("dead", "sensor", {{"from", "25"}, {"duration", "30"}}).Pattern(8), "...###..");
  EXPECT_EQ(
      Bench("dead", "sensor", {{"after", "10"}, {"period", "40"}, {"duty", "0.25"}}).Pattern(10),
      ".#...#...#");
}

TEST(Schedule, BurstsHaveTheirMeanLengthAndGap) {
  const std::string pattern =
      Bench("dead", "sensor", {{"burst", "500"}, {"gap", "1500"}}).Pattern(400'000);
  double bursts = 0;
  for (std::size_t at = 0; (at = pattern.find(".#", at)) != std::string::npos; ++at) ++bursts;
  const auto dead = static_cast<double>(std::count(pattern.begin(), pattern.end(), '#'));
  EXPECT_NEAR(dead / 400'000, 0.25, 0.025);
  EXPECT_NEAR(dead / bursts * kTicks, 500, 45);
}

TEST(Schedule, ARampWearsEvenly) {
  for (const char* kind : {"dead", "gain"}) {
    Settings settings = {{"ramp", "400000"}};
    if (kind == std::string("gain")) settings["factor"] = "0";
    Bench bench(kind, "sensor", settings);
    for (double expected : {0.75, 0.25, 0.0})
      EXPECT_NEAR(bench.Yield({{0, 0}}), expected, 0.015) << kind;
  }
}

TEST(Faults, BadSpecsNameTheirCause) {
  const auto error = [](const char* kind, const char* target, const Settings& settings = {}) {
    return ErrorOf([&] { Bench(kind, target, settings); });
  };
  EXPECT_THAT(error("ded", "sensor"), HasSubstr("did you mean 'dead'? Known: dead, stuck"));
  EXPECT_THAT(error("dead", "actuators/left"), HasSubstr("did you mean 'actuator/left'?"));
  EXPECT_THAT(error("dead", "actuator/up"), HasSubstr("Known: left, right"));
  EXPECT_THAT(error("drop", "sensor", {{"probabilty", "1"}}),
              HasSubstr("did you mean 'probability'?"));
  EXPECT_THAT(error("delay", "sensor", {{"ticks", "10001"}}), HasSubstr("use 0 to 10000 ticks"));
  EXPECT_THAT(error("permute", "reward"), HasSubstr("two channels"));
  EXPECT_THAT(error("drop", "punishment", {{"punish", "true"}}),
              HasSubstr("cannot itself be punished"));
}

/// A grid with faults, and random actions.
class GridRig {
 public:
  explicit GridRig(const std::vector<FaultSpec>& faults = {}, const Settings& settings = {})
      : rig(std::make_shared<const BodyDescription>(DescribeBody({"grid", settings})), Random(1),
            1000) {
    for (const FaultSpec& fault : faults) rig.Add(rig.Prepare(fault, 0));
  }

  std::uint64_t Play(int frames = 500) {
    for (int i = 0; i < frames; ++i) {
      rig.Step(std::exchange(tick, tick + 20), RandomSpikes(actions, 20, 4, 0.02), frame);
      digest.Add(frame);
      for (Line line : kFrameLines) counts[line] += frame[line].size();
    }
    return digest.value;
  }

  Rig rig;
  Random actions{2};
  Ticks tick = 0;
  Frame frame;
  Digest digest;
  std::map<Line, std::size_t> counts;
};

TEST(Rig, AFaultThatDoesNothingDisturbsNeitherTheBodyNorOtherFaults) {
  const FaultSpec real = {"jitter", "sensor"};
  const std::uint64_t expected = GridRig({real}).Play();
  for (std::string_view line : kLineNames) {
    const std::string target(line);
    for (const FaultSpec& idle :
         std::vector<FaultSpec>{{"drop", target, {{"probability", "0"}}},
                                {"drop", target, {{"probability", "0"}, {"per", "frame"}}},
                                {"noise", target, {{"probability", "0"}}},
                                {"delay", target, {{"ticks", "0"}}},
                                {"gain", target, {{"factor", "1"}}},
                                {"dead", target, {{"share", "0"}}},
                                {"stuck", target, {{"from", "1e9"}}},
                                {"setting", "body/up_step", {{"value", "1"}}}}) {
      EXPECT_EQ(GridRig({idle, real}).Play(), expected) << idle.kind << " " << target;
    }
  }
}

TEST(Rig, EveryKindReachesEveryLine) {
  const std::uint64_t healthy = GridRig().Play();
  for (const FaultKind& kind : FaultKinds()) {
    for (std::string_view line : kLineNames) {
      if (kind.name == "setting" ||
          (kind.name == "permute" && line != "sensor" && line != "actuator"))
        continue;
      EXPECT_NE(GridRig({{kind.name, std::string(line)}}).Play(), healthy)
          << kind.name << " " << line;
    }
  }
}

TEST(Rig, FaultsActInTheOrderAdded) {
  const FaultSpec noise = {"noise", "reward", {{"probability", "1"}}};
  const FaultSpec dead = {"dead", "reward"};
  GridRig silent({noise, dead});
  GridRig noisy({dead, noise});
  silent.Play(10);
  noisy.Play(10);
  EXPECT_EQ(silent.counts[Line::kReward], 0U);
  EXPECT_EQ(noisy.counts[Line::kReward], 200U);
}

TEST(Rig, AFaultsPunishmentsPassThroughFaultsOnThePunishmentLine) {
  const FaultSpec hurts = {"drop", "actuator", {{"probability", "1"}, {"punish", "true"}}};
  GridRig feeling({hurts});
  GridRig numb({{"dead", "punishment"}, hurts});
  feeling.Play();
  numb.Play();
  EXPECT_NEAR(static_cast<double>(feeling.counts[Line::kPunishment]), 500 * 20 * 4 * 0.02, 120);
  EXPECT_EQ(numb.counts[Line::kPunishment], 0U);
}

TEST(Rig, ClearingADelayLosesNoSpike) {
  GridRig healthy;
  GridRig delayed({{"delay", "sensor", {{"ticks", "95"}}, "slow"}});
  healthy.Play(20);
  delayed.Play(10);
  delayed.rig.Clear("slow", delayed.tick);
  delayed.Play(10);
  EXPECT_EQ(delayed.counts, healthy.counts);
  EXPECT_THAT(delayed.rig.faults(), IsEmpty());
}

TEST(Rig, ASettingFaultIsThatSettingUntilCleared) {
  GridRig faulty({{"setting", "body/sensor_period", {{"value", "1"}}},
                  {"setting", "body/up_step", {{"value", "2"}}}});
  EXPECT_EQ(faulty.Play(), GridRig({}, {{"sensor_period", "1"}, {"up_step", "2"}}).Play());
  faulty.rig.Clear("", faulty.tick);
  faulty.Play(1);
  EXPECT_LT(faulty.frame.sensors.size(), 40U);
  EXPECT_THAT(ErrorOf([] {
                GridRig({{"setting", "body/size", {{"value", "2"}}}});
              }),
              HasSubstr("cannot change while"));
  EXPECT_THAT(ErrorOf([] {
                GridRig({{"setting", "body/up_step", {{"value", "-1"}}}});
              }),
              HasSubstr("value: -1 is out of range"));
}

TEST(Rig, EveryKindGoesOnBitForBitWhenRestored) {
  std::vector<FaultSpec> faults = {
      {"setting", "body/up_step", {{"value", "2"}, {"ramp", "3000"}}, "s"},
      {"stuck", "sensor/agent/0-3", {{"mode", "repeat"}, {"period", "700"}}, "r"}};
  for (const FaultKind& kind : FaultKinds()) {
    if (kind.name != "setting")
      faults.push_back({kind.name, "sensor", {{"share", "0.4"}, {"burst", "900"}}, kind.name});
  }
  GridRig original(faults);
  for (int round = 0; round < 20; ++round) {
    GridRig copy;
    RestoreState(copy.rig, SaveState(original.rig));
    std::tie(copy.actions, copy.tick, copy.digest) =
        std::tie(original.actions, original.tick, original.digest);
    ASSERT_EQ(copy.Play(17), original.Play(17));
  }
}

}  // namespace
}  // namespace spikeloop
