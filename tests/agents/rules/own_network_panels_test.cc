// What a rule with a network of its own shows of it, with `rehearsal` as the example.
#include <cmath>

#include "spikeloop/agents/agent.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/tests/support/agents.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

class OwnNetworkPanels : public testing::Test {
 protected:
  static constexpr int kTicks = 20;
  static constexpr int kNeurons = 16;
  static constexpr std::size_t kAll = 1 << 20;

  static Agent Make() {
    Agent agent(ParseAgent("{rule: rehearsal, carry_over: by_name, rehearsal: {neurons: 16}}"), 1);
    agent.Connect({{{"a", 2}, {"b", 3}}, {{"x", 2, true}, {"y"}}});
    return agent;
  }

  static Spikes Answer(Agent& agent, Random& random) {
    Frame frame;
    frame.sensors = RandomSpikes(random, kTicks, 5, 0.1);
    frame.rewards = RandomSpikes(random, kTicks, 1, 0.02);
    Spikes actuators;
    agent.Process(frame, kTicks, actuators);
    return actuators;
  }

  static std::vector<float> Weights(const Agent& agent, int link, int row, int rows) {
    const int neurons = agent.WeightsOf(link, row, kAll).neurons;
    return agent.WeightsOf(link, row, static_cast<std::size_t>(rows) * neurons).values;
  }
};

TEST_F(OwnNetworkPanels, AChargeRisesEvenlyAndLosesOneAtEachSpikeAndWatchingChangesNothing) {
  Agent watched = Make();
  Agent unwatched = Make();
  Random random(1);
  Random same(1);
  watched.KeepFired(true);
  int spikes_seen = 0;
  float left = 0;
  for (int frame = 0; frame < 128; ++frame) {
    const int layer = frame / 64;
    const int neuron = frame / 4 % kNeurons;
    watched.Watch(layer == 0 ? "hidden1" : "hidden2", neuron);
    ASSERT_EQ(Answer(watched, random), Answer(unwatched, same));
    ASSERT_EQ(watched.readings().size(), std::size_t{kTicks});
    std::optional<float> rise;
    for (int tick = 0; tick < kTicks; ++tick) {
      const float charge = watched.StateOf(watched.readings()[tick]).potential;
      const auto spikes = std::ranges::count_if(watched.fired()[layer], [&](const Spike& spike) {
        return spike.tick == tick && spike.channel == neuron;
      });
      ASSERT_EQ(static_cast<int>(charge), spikes);
      if (tick > 0 || frame % 4 > 0) {  // Otherwise `left` is that of another neuron.
        rise = rise.value_or(charge - left);
        ASSERT_NEAR(charge - left, *rise, 1e-4);
      }
      left = charge - static_cast<float>(spikes);
      spikes_seen += static_cast<int>(spikes);
    }
  }
  EXPECT_GT(spikes_seen, 100);
  EXPECT_TRUE(unwatched.readings().empty());
}

TEST_F(OwnNetworkPanels, WeightsFollowTheChannelsOfThePresentBody) {
  Agent agent = Make();
  Random random(1);
  for (int frame = 0; frame < 100; ++frame) Answer(agent, random);
  const NetworkOutline outline = agent.Outline();
  ASSERT_THAT(NamesOf(outline.nodes),
              testing::ElementsAre("sensors", "memory", "hidden1", "hidden2", "motor", "value"));
  EXPECT_THAT(NamesOf(outline.nodes[4].ports),
              testing::ElementsAre("x", "y:one", "y:burst", "y:full"));
  const std::vector<float> from_b = Weights(agent, 0, 2, 3);
  const std::vector<float> traces_of_y = Weights(agent, 1, 7, 3);
  const std::vector<float> to_motor = Weights(agent, 3, 0, kNeurons);
  ASSERT_NE(traces_of_y, std::vector<float>(traces_of_y.size()));
  EXPECT_NE(to_motor, Weights(agent, 4, 0, kNeurons));

  agent.Connect({{{"b", 3}}, {{"y"}}});
  EXPECT_EQ(agent.WeightsOf(0, 0, kAll).values, from_b);
  EXPECT_EQ(agent.WeightsOf(1, 3, kAll).values, traces_of_y);
  for (int row = 0; row < kNeurons; ++row) {
    const auto of_y = to_motor.begin() + std::ptrdiff_t{5} * row + 2;
    EXPECT_EQ(Weights(agent, 3, row, 1), std::vector<float>(of_y, of_y + 3));
  }
}

TEST_F(OwnNetworkPanels, WhatDoesNotExistIsRefused) {
  Agent agent = Make();
  for (const int link : {-1, 7}) EXPECT_THROW(agent.WeightsOf(link, 0, kAll), UserError);
  for (const int row : {-1, 5}) EXPECT_THROW(agent.WeightsOf(0, row, kAll), UserError);
  for (const int neuron : {-1, kNeurons}) EXPECT_THROW(agent.Watch("hidden1", neuron), UserError);
  EXPECT_THROW(agent.Watch("motor", 0), UserError);
  EXPECT_THROW(agent.SetWeights(agent.WeightsOf(0, 0, kAll)), UserError);
}

}  // namespace
}  // namespace spikeloop
