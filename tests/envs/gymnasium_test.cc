// The coding of a Gymnasium task. The Python client's tests run real environments through it.
#include <cmath>
#include <numeric>
#include <set>

#include "spikeloop/core/limits.h"
#include "spikeloop/envs/gymnasium/coding.h"
#include "spikeloop/envs/gymnasium/pooling.h"
#include "spikeloop/envs/hosted/offer.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop::gymnasium {
namespace {

Part BoxPart(std::vector<int> shape, double low, double high, std::string name = "") {
  const int size = std::reduce(shape.begin(), shape.end(), 1, std::multiplies());
  return {std::move(name), true, std::move(shape), std::vector(size, low), std::vector(size, high)};
}

Part ChoicePart(double options, std::string name = "") {
  return {std::move(name), false, {}, {0}, {options - 1}};
}

/// Probes an environment whose values are all `value(step)`, and whose episodes pay -4.
Survey SurveyWith(const Task& task, const std::function<double(int)>& value, int* steps = nullptr) {
  int count = 0;
  Transition next{std::vector(ValueCount(task.observation), value(0))};
  const std::vector<double> first = next.observation;
  Survey survey = ProbeEnvironment(task, first, 999, [&](auto /*action*/) -> const Transition& {
    next = {std::vector(first.size(), value(++count)), -1};
    if (count % 4 == 0) next.end = EpisodeEnd::kTruncated;
    return next;
  });
  if (steps != nullptr) *steps = count;
  return survey;
}

Coding CodingOf(const Task& task) {
  return {task, SurveyWith(task, [](int /*step*/) { return 0; }), 20};
}

std::vector<int> SensorCounts(const Coding& coding, const std::vector<double>& observation) {
  const HostedFrame hosted = coding.Start(observation);
  BodyDescription body = coding.Describe();
  body.kind = "task";
  CheckOffer(body);
  CheckHostedFrame(hosted, body, coding.observations().most_spikes());
  std::vector<int> counts(ChannelCount(body.wiring.sensors));
  for (const Spike& spike : hosted.frame.sensors) ++counts[spike.channel];
  return counts;
}

TEST(GymnasiumCoding, AValueLooksTheSameAtEveryScaleAndOffset) {
  const Task task{{BoxPart({}, -HUGE_VAL, 3.4e38)}, {ChoicePart(2)}};
  const auto counts = [&](double offset, double scale) {
    const auto value = [&](int step) { return offset + (step % 2 == 0 ? scale : -scale); };
    const Coding coding(task, SurveyWith(task, value), 20);
    std::vector<std::vector<int>> all;
    for (double spreads : {-HUGE_VAL, -3.0, 0.0, 0.5, 1e6})
      all.push_back(SensorCounts(coding, {offset + spreads * scale}));
    return all;
  };
  const auto plain = counts(0, 1);
  EXPECT_EQ(plain.front().front(), 20);
  EXPECT_EQ(plain.back().back(), 20);
  EXPECT_EQ(std::set(plain.begin(), plain.end()).size(), plain.size());
  for (const auto& [offset, scale] : {std::pair(0.0, 1e-200), {0, 1e200}, {-1e9, 1e-3}})
    EXPECT_EQ(counts(offset, scale), plain) << offset << " " << scale;
}

TEST(GymnasiumCoding, TheBoundsAreTheEndsEvenIfTheValueNeverVaried) {
  for (double spread : {0.0, 0.5}) {
    const ValueCode code(
        {.low = 2, .high = 10, .mean = 3, .spread = spread, .least = 3, .greatest = 3});
    EXPECT_EQ(code.Place(2), -1);
    EXPECT_EQ(code.Place(10), 1);
    EXPECT_LT(code.Place(9), 1);
  }
  EXPECT_EQ(ValueCode({7, 7, 7, 0, 7, 7}).Place(7), 0);
  const ValueCode unbounded({-HUGE_VAL, HUGE_VAL});
  EXPECT_LT(unbounded.Place(1), unbounded.Place(2));
}

TEST(GymnasiumCoding, AChoiceFiresOneChannelOnEveryTickOrOneForEachDigit) {
  const Coding coding =
      CodingOf({{ChoicePart(3, "0"), ChoicePart(65'536, "x y")}, {ChoicePart(2)}});
  EXPECT_EQ(coding.observations().ports(), (Ports{{"value0", 3}, {"x.y", 512}}));
  std::vector<int> wanted(515);
  wanted[2] = wanted[3 + 7] = wanted[3 + 256 + 5] = 20;
  EXPECT_EQ(SensorCounts(coding, {2, 5 * 256 + 7}), wanted);
}

TEST(GymnasiumCoding, AnImageIsShrunkByBlocksAndKeepsItsColours) {
  const Task task{{BoxPart({96, 96, 3}, 0, 255)}, {ChoicePart(2)}};
  std::vector<double> image(96 * 96 * 3);
  for (int column : {3, 4, 5}) image[(96 * 95 + column) * 3 + 1] = 255;
  std::vector<int> wanted(32 * 32 * 3);
  wanted[(32 * 31 + 1) * 3 + 1] = 7;  // A third of the block is green.
  EXPECT_EQ(SensorCounts(CodingOf(task), image), wanted);
  EXPECT_EQ(PoolValues({4, 84, 84}, 4096).back() + 1, 4 * 28 * 28);
  EXPECT_THAT(PoolValues({5}, 3), ElementsAre(0, 0, 1, 1, 2));

  int steps = 0;
  SurveyWith(
      task, [](int step) { return step; }, &steps);
  EXPECT_EQ(steps, 144);
}

TEST(GymnasiumCoding, TooManyPortsAreJoinedAndTooManyChannelsRefused) {
  const Coding coding = CodingOf({{BoxPart({512}, 0, 1)}, {ChoicePart(2)}});
  EXPECT_EQ(SensorCounts(coding, std::vector(512, 0.3)).size(), 512 * ValueCode::kChannels);
  EXPECT_EQ(coding.observations().ports().size(), 1);
  EXPECT_THAT(ErrorOf([] {
                CodingOf({Parts(7, ChoicePart(10'000)), {ChoicePart(2)}});
              }),
              HasSubstr("65536 channels"));
}

TEST(GymnasiumCoding, AnActionIsTheWinnerOrTheMeanLevel) {
  const ActionCode code({ChoicePart(3, "gear"), BoxPart({}, -2, 2), BoxPart({}, 5, HUGE_VAL)});
  EXPECT_EQ(code.ports(),
            (Ports{{"gear", 3, true}, {"action", 5, true, true}, {"action_2", 5, true, true}}));
  Random random;
  std::vector<double> action;
  code.Decode(Spikes{{0, 0}, {1, 2}, {2, 2}, {2, 6}, {3, 7}, {4, 12}}, random, action);
  EXPECT_THAT(action, ElementsAre(2, 1.5, 10));
  std::set<std::vector<double>> tied;
  for (int i = 0; i < 50; ++i) {
    code.Decode(Spikes{{0, 0}, {0, 2}}, random, action);
    tied.insert(action);
  }
  EXPECT_THAT(tied, ElementsAre(ElementsAre(0, 0, 7.5), ElementsAre(2, 0, 7.5)));
}

TEST(GymnasiumCoding, RewardsAreTheEnvironmentsOwnAndTheScoreComparesWithChance) {
  const Coding coding = CodingOf({{ChoicePart(2)}, {ChoicePart(2)}});
  EXPECT_EQ(coding.Describe().wiring.punishment_cost, 1);
  Instance instance;
  const HostedFrame gain = coding.Step({{0}, 3e6}, instance);
  EXPECT_EQ(gain.frame.rewards, (Spikes{{.weight = limits::kWeight}}));
  EXPECT_THAT(coding.Step({{0}, -3e6}, instance).frame.rewards, IsEmpty());
  const HostedFrame last = coding.Step({{0}, -1, EpisodeEnd::kTerminated}, instance);
  EXPECT_EQ(last.frame.punishments, (Spikes{{.weight = 1}}));
  EXPECT_EQ(last.frame.end, EpisodeEnd::kTerminated);
  EXPECT_EQ(last.gains, (std::vector<Tally>{{0.75, 1}, {-1, 1}, {3, 1}, {-1, 1}}));
}

}  // namespace
}  // namespace spikeloop::gymnasium
