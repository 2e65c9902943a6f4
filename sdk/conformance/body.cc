#include "spikeloop/conformance/body.h"

#include <cmath>

#include "spikeloop/conformance/helpers.h"
#include "spikeloop/core/digest.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/rig.h"

namespace spikeloop {
namespace {

/// Steps a body with random actuator spikes, and checks each frame.
Digest Play(Body& body, int frames, std::uint64_t seed) {
  const BodyDescription description = body.Describe();
  Random random(seed);
  Digest digest;
  for (int i = 0; i < frames; ++i) {
    const int ticks = description.frame_ticks;
    const std::vector<Tally> before(body.metrics().begin(), body.metrics().end());
    Frame frame;
    body.Step(RandomSpikes(random, ticks, ChannelCount(description.wiring.actuators), 0.5 / ticks),
              frame);
    CheckFrame(frame, ChannelCount(description.wiring.sensors), ticks);
    for (std::size_t m = 0; m < before.size(); ++m) {
      EXPECT_TRUE(body.metrics()[m].sum >= before[m].sum &&
                  body.metrics()[m].count >= before[m].count);
    }
    digest.Add(frame);
  }
  return digest;
}

bool HasValidCost(const BodyDescription& description) {
  const double cost = description.wiring.punishment_cost.value_or(0);
  return cost >= 0 && cost <= limits::kWeight;
}

TEST_P(Conformance, DescribesItself) {
  const BodyDescription description = DescribeBody(GetParam());
  EXPECT_NO_THROW(CheckPorts(description.wiring.sensors));
  EXPECT_NO_THROW(CheckPorts(description.wiring.actuators));
  EXPECT_TRUE(HasValidCost(description));
  EXPECT_GT(description.frame_ticks * description.tick_seconds, 0);
  ASSERT_EQ(description.metrics.size(), MakeBody(GetParam(), Random())->metrics().size());
  EXPECT_EQ(description.metrics.at(0).name, "score");
  for (const SettingSpec& spec : description.specs) {
    EXPECT_FALSE(spec.help.empty()) << spec.name;
    EXPECT_FALSE(spec.live &&
                 (spec.type == SettingType::kText || spec.type == SettingType::kChoice))
        << spec.name;
  }
  EXPECT_EQ(DescribeBody({description.kind, description.settings}), description);
}

TEST_P(Conformance, SpikesFollowFromSeedAndActionsAlone) {
  const auto digest = [](std::uint64_t seed, std::uint64_t actions) {
    return Play(*MakeBody(GetParam(), Random(seed)), 500, actions).value;
  };
  EXPECT_EQ(digest(0, 1), digest(0, 1));
  EXPECT_NE(digest(0, 1), digest(1, 1));
  EXPECT_NE(digest(0, 1), digest(0, 2));
}

TEST_P(Conformance, GoesOnBitForBitFromAnySavedFrame) {
  const auto body = MakeBody(GetParam(), Random(3));
  for (int round = 0; round < 60; ++round) {
    const auto copy = MakeBody(GetParam(), Random(99));
    RestoreState(*copy, SaveState(*body));
    EXPECT_EQ(copy->Draw(), body->Draw());
    ASSERT_EQ(Play(*copy, 137, round).value, Play(*body, 137, round).value) << round;
    EXPECT_EQ(SaveState(*copy), SaveState(*body));
  }
}

TEST_P(Conformance, RefusesOrSurvivesDamagedState) {
  const auto body = MakeBody(GetParam(), Random(4));
  Play(*body, 7, 1);
  const std::string state = SaveState(*body);
  EXPECT_THROW(RestoreState(*body, state.substr(0, state.size() - 1)), UserError);
  for (std::size_t at = 0; at < state.size(); ++at) {
    std::string damaged = state;
    damaged[at] = '\xff';
    const auto copy = MakeBody(GetParam(), Random());
    if (ErrorOf([&] { RestoreState(*copy, damaged); }) != "(no error)") continue;
    EXPECT_NO_THROW(Play(*copy, 3, 1));
  }
}

TEST_P(Conformance, WorksAtTheEndsOfEachRangeAndRefusesBeyond) {
  for (const SettingSpec& spec : DescribeBody(GetParam()).specs) {
    if (spec.type != SettingType::kInteger && spec.type != SettingType::kNumber) continue;
    const auto make = [&](double value) {
      BodySpec changed = GetParam();
      changed.settings[spec.name] = fmt::format("{}", value);
      return MakeBody(changed, Random(5));
    };
    for (double value : {spec.range.min, spec.range.max}) {
      EXPECT_NO_THROW({
        const auto body = make(value);
        EXPECT_TRUE(HasValidCost(body->Describe())) << spec.name;
        Play(*body, 150, 1);
      }) << spec.name;
    }
    for (double value : {spec.range.min - 1, spec.range.max + 1, std::nan("")}) {
      EXPECT_NE(ErrorOf([&] { make(value); }).find(spec.name), std::string::npos) << spec.name;
    }
  }
}

TEST_P(Conformance, DrawsWithinItsOutlineAndScoresLowByChance) {
  const auto body = MakeBody(GetParam(), Random(6));
  for (int round = 0; round < 300; ++round) {
    Play(*body, 30, round);
    const std::vector<Shape> shapes = body->Draw();
    ASSERT_GT(shapes.size(), 1U);
    for (const Shape& shape : shapes) {
      EXPECT_LE(std::abs(shape.x - shapes[0].x), shapes[0].width / 2);
      EXPECT_LE(std::abs(shape.y - shapes[0].y), shapes[0].height / 2);
    }
  }
  EXPECT_LT(body->metrics()[0].sum / body->metrics()[0].count, 0.15);
}

TEST_P(Conformance, TakesAFaultOnEveryLiveSetting) {
  const auto description = std::make_shared<const BodyDescription>(DescribeBody(GetParam()));
  for (const SettingSpec& spec : description->specs) {
    if (!spec.live) continue;
    Rig rig(description, Random(7), 1000);
    const double value = spec.type == SettingType::kFlag ? 1 : spec.range.max;
    rig.Add(rig.Prepare(
        {"setting", "body/" + spec.name, {{"value", fmt::format("{}", value)}, {"ramp", "200"}}},
        0));
    Frame frame;
    for (int i = 0; i < 50; ++i)
      rig.Step(Ticks{i} * description->frame_ticks, Spikes{{0, 0}}, frame);
    EXPECT_NO_THROW(
        CheckFrame(frame, ChannelCount(description->wiring.sensors), description->frame_ticks));
  }
}

}  // namespace
}  // namespace spikeloop
