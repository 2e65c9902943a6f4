#include "spikeloop/agents/rules/own_network_learner.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {

OwnNetworkLearner::OwnNetworkLearner(const LearnerContext& context)
    : rule_(context.rule),
      layers_(context.layers),
      carry_over_(context.network.carry_over),
      silenced_(ChannelCount(layers_)) {}

void OwnNetworkLearner::Connect(const Wiring& wiring) {
  CheckPorts(wiring.sensors);
  CheckPorts(wiring.actuators);
  const SynapseMap old_synapses = synapses_;
  const Wiring old_wiring = std::exchange(wiring_, wiring);
  try {
    synapses_.Connect(wiring.sensors, carry_over_);
    Restart();
  } catch (const UserError&) {
    synapses_ = old_synapses;
    wiring_ = old_wiring;
    throw;
  }
}

void OwnNetworkLearner::Process(const Frame& frame, int ticks, Spikes& actuators) {
  const int actuator_count = ChannelCount(wiring_.actuators);
  CheckAgentFrame(frame, ticks, synapses_.channels(), actuator_count);
  for (Spikes& spikes : fired_) spikes.clear();
  if (watched_) potential_.assign(ticks, NAN);
  actuators.clear();
  Run(frame, ticks, actuators);

  bool sound = AreWithin(actuators, 0, ticks, actuator_count);
  for (std::size_t layer = 0; layer < fired_.size(); ++layer)
    sound &= AreWithin(fired_[layer], 0, ticks, layers_[layer].size);
  if (!sound) {
    throw SystemError("the rule '{}' fired out of order, or outside its ticks or channels", rule_);
  }
}

const OwnNetworkLearner* OwnNetworkLearner::Alike(const Learner& other) const {
  const auto* own = dynamic_cast<const OwnNetworkLearner*>(&other);
  return own != nullptr && own->rule_ == rule_ && own->layers_ == layers_ ? own : nullptr;
}

void OwnNetworkLearner::Adopt(const Learner& trained) {
  const OwnNetworkLearner* alike = Alike(trained);
  if (alike == nullptr) {
    throw UserError(
        "the saved agent has another network than the rule {} with the layers {}; give the config "
        "the saved agent's rule and sizes",
        rule_, Join(PortRanges(layers_)));
  }
  synapses_ = alike->synapses_;
  wiring_ = alike->wiring_;
  TakeOver(*alike);
}

void OwnNetworkLearner::Inherit(const Learner& old, const Wiring& wiring) {
  if (Alike(old) != nullptr) Adopt(old);
  Connect(wiring);
}

void OwnNetworkLearner::SetLearning(bool learning) {
  if (std::exchange(learning_, learning) != learning && !wiring_.actuators.empty()) Restart();
}

void OwnNetworkLearner::Silence(std::span<const int> neurons) {
  std::fill(silenced_.begin(), silenced_.end(), 0);
  for (int neuron : neurons) silenced_.at(neuron) = 1;
}

void OwnNetworkLearner::Watch(std::optional<NeuronPlace> neuron) {
  watched_ = neuron;
  potential_.clear();
}

LinkWeights OwnNetworkLearner::WeightsOf(int link, int first_row, std::size_t most) const {
  const NetworkOutline outline = Outline();
  if (outline.links.empty()) {
    throw UserError(Refusal::kNotFound, "the rule {} has a network of its own, and shows no links",
                    rule_);
  }
  if (link < 0 || link >= std::ssize(outline.links)) {
    throw UserError(Refusal::kNotFound, "there is no link {}; the rule {} has the links 0 to {}",
                    link, rule_, outline.links.size() - 1);
  }
  const auto channels_of = [&](const std::string& name) {
    const auto node = std::ranges::find(outline.nodes, name, &OutlineNode::name);
    if (node != outline.nodes.end() && ChannelCount(node->ports) > 0)
      return ChannelCount(node->ports);
    throw UserError(Refusal::kNotFound, "the rule {} has no channels in '{}'", rule_, name);
  };
  LinkWeights weights{.link = link,
                      .first_row = first_row,
                      .rows = channels_of(outline.links[link].source),
                      .kernels = 1,
                      .neurons = channels_of(outline.links[link].target)};
  if (first_row < 0 || first_row >= weights.rows)
    throw UserError(Refusal::kNotFound, "link {} has the rows 0 to {}", link, weights.rows - 1);
  const std::size_t rows = std::min<std::size_t>(weights.rows - first_row, most / weights.neurons);
  weights.values.resize(rows * weights.neurons);
  if (rows > 0) ReadWeights(weights);
  return weights;
}

void OwnNetworkLearner::SetWeights(const LinkWeights& /*weights*/) {
  throw UserError("the rule {} has a network of its own, whose weights cannot be set", rule_);
}

void OwnNetworkLearner::Persist(Archive& archive) {
  bool connected = !wiring_.actuators.empty();
  archive.Value(connected);
  if (connected) {
    spikeloop::Persist(archive, wiring_.sensors);
    spikeloop::Persist(archive, wiring_.actuators);
    PersistAdvice(archive, wiring_.actuators);
    bool stated = wiring_.punishment_cost.has_value();
    double cost = wiring_.punishment_cost.value_or(0);
    archive.Value(stated);
    archive.Value(cost, 0, limits::kWeight);
    wiring_.punishment_cost = stated ? std::optional(cost) : std::nullopt;
  } else {
    wiring_ = {};
  }
  synapses_.Persist(archive);
  archive.Require(synapses_.channels() == ChannelCount(wiring_.sensors));
  archive.Value(learning_);
  for (std::uint8_t& silenced : silenced_) archive.Value(silenced, 0, 1);
  PersistRule(archive);
}

}  // namespace spikeloop
