#include "spikeloop/agents/policy_gradient.h"

#include <algorithm>

namespace spikeloop {
namespace {

double TakeWeightAt(std::span<const Spike>& spikes, int tick) {
  double weight = 0;
  for (const Spike& spike : TakeBefore(spikes, tick + 1)) weight += spike.weight;
  return weight;
}

}  // namespace

void PolicyGradientSettings::Declare(Fields& fields) {
  fields.Number("trace_ticks", trace_ticks, {1, 1e6}, "ticks",
                "Time constant of the trace (tau_z): how far back a reinforcement reaches.");
  fields.Number("learning_rate", learning_rate, {0, 10}, "",
                "Step for a reward: the thesis's gamma over tau_z.");
  fields.Number("punishment_ratio", punishment_ratio, {0, 100}, "",
                "Step for a punishment, over that for a reward.");
  fields.Number("weight_decay", weight_decay, {0, 1}, "",
                "Each reinforcement shrinks by this share the weights of the channels that spiked "
                "since the last. The thesis has none; it keeps neurons from saturating.");
}

void PolicyGradient::Learn(Network& network, const Frame& frame, int ticks) {
  std::span<const Spike> rewards = frame.rewards;
  std::span<const Spike> punishments = frame.punishments;
  while (!rewards.empty() || !punishments.empty()) {
    const int tick = std::min(rewards.empty() ? ticks : rewards.front().tick,
                              punishments.empty() ? ticks : punishments.front().tick);
    network.RunUntil(tick + 1);
    const double gamma = settings_.learning_rate * settings_.trace_ticks;
    const double step = gamma * (settings_.punishment_ratio * TakeWeightAt(punishments, tick) -
                                 TakeWeightAt(rewards, tick));
    for (Layer& layer : network.layers()) {
      layer.Update(static_cast<float>(step), static_cast<float>(settings_.weight_decay));
    }
  }
}

}  // namespace spikeloop
