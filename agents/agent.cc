#include "spikeloop/agents/agent.h"

#include <algorithm>

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/agents/self_model/self_model.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

/// A layer whose rule trains the whole network gets no Rule, and keeps a log as `trace` says.
Network MakeNetwork(const AgentSettings& settings, Random random,
                    std::optional<TraceSettings> trace) {
  const auto settings_of = [&](std::string_view rule) { return settings.SectionOf(rule); };
  const auto learning_of = [&](int layer) -> Learning {
    const RuleType& type = FindRuleType(settings.RuleOf(layer).text);
    if (!type.make_rule) return {.trace = trace};
    return {type.make_rule(settings_of(type.name), {settings.network.ModelOf(layer),
                                                    random.Derive("rule", layer), settings_of})};
  };
  return {settings.network, random.Derive("agent"), learning_of};
}

std::unique_ptr<Learner> MakeRuleLearner(const AgentSettings& settings, Random random) {
  const RuleType& type = FindRuleType(settings.rule.text);
  const auto make_network = [&](std::optional<TraceSettings> trace) {
    return MakeNetwork(settings, random, trace);
  };
  if (!type.make_learner) return std::make_unique<NetworkLearner>(make_network(std::nullopt));
  return type.make_learner(
      settings.SectionOf(type.name),
      {type.name, settings.network, settings.AllLayers(), random, make_network});
}

std::unique_ptr<Learner> MakeLearner(const AgentSettings& settings, Random random) {
  settings.Check();
  if (!settings.self_model) return MakeRuleLearner(settings, random);
  return std::make_unique<SelfModel>(
      [settings](Random own) { return MakeRuleLearner(settings, own); }, random,
      ChannelCount(settings.AllLayers()));
}

}  // namespace

Agent::Agent(const AgentSettings& settings, std::uint64_t seed)
    : settings_(settings),
      learner_(MakeLearner(settings, Random(seed))),
      self_model_(dynamic_cast<SelfModel*>(learner_.get())) {
  Control({});
}

const Learner& Agent::LearnerIn(const Agent& other) const {
  if (self_model_ == nullptr && other.self_model_ != nullptr) return other.self_model_->acting();
  return *other.learner_;
}

void Agent::SetClock(Ticks tick) {
  if (self_model_ != nullptr) self_model_->SetClock(tick);
}

std::span<const AgentFinding> Agent::findings() const {
  return self_model_ != nullptr ? self_model_->findings() : std::span<const AgentFinding>();
}

std::optional<float> Agent::surprisal() const {
  return self_model_ != nullptr ? self_model_->surprisal() : std::nullopt;
}

void Agent::Control(const Settings& changes) {
  const AgentControls controls = ChangeControls(settings_, changes);
  learner_->Silence(settings_.SelectNeurons(controls.silenced));
  learner_->SetLearning(!controls.frozen);
}

void Agent::Watch(std::string_view layer, int neuron) {
  if (learner_->network() == nullptr &&
      std::ranges::none_of(Outline().nodes, &OutlineNode::has_potential)) {
    throw UserError(Refusal::kNotFound,
                    "the rule {} has a network of its own, and shows no potentials",
                    settings_.rule.text);
  }
  const Ports layers = settings_.AllLayers();
  const auto found = std::ranges::find(layers, layer, &Port::name);
  if (found == layers.end())
    throw UserError(Refusal::kNotFound, "{}", UnknownName("layer", layer, NamesOf(layers)));
  if (neuron < 0 || neuron >= found->size) {
    throw UserError(Refusal::kNotFound, "layer '{}' has the neurons 0 to {}", layer,
                    found->size - 1);
  }
  learner_->Watch(NeuronPlace{static_cast<int>(found - layers.begin()), neuron});
}

const Network& Agent::network() const {
  if (const Network* network = learner_->network()) return *network;
  throw UserError(Refusal::kNotFound,
                  "the rule {} has a network of its own, in place of the config's",
                  settings_.rule.text);
}

}  // namespace spikeloop
