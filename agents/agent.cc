#include "spikeloop/agents/agent.h"

namespace spikeloop {
namespace {

std::optional<ActorCritic> MakeActorCritic(const AgentSettings& settings, std::uint64_t seed) {
  settings.Check();
  if (settings.rule != RuleKind::kActorCritic) return std::nullopt;
  return ActorCritic(settings.actor_critic, settings.network, Random(seed).Derive("critic"));
}

}  // namespace

Agent::Agent(const AgentSettings& settings, std::uint64_t seed)
    : settings_(settings),
      actor_critic_(MakeActorCritic(settings, seed)),
      network_(settings.network, Random(seed).Derive("agent"),
               [this](int layer) { return LearningOf(layer); }) {
  Control({});
}

Learning Agent::LearningOf(int layer) const {
  const NeuronModel model = settings_.network.ModelOf(layer);
  switch (settings_.RuleOf(layer)) {
    case RuleKind::kPolicyGradient:
      return {std::make_unique<PolicyGradient>(settings_.policy_gradient)};
    case RuleKind::kActorCritic:
      return {.trace = actor_critic_->trace()};
    case RuleKind::kSupervised:
      return {std::make_unique<Supervised>(settings_.supervised)};
    case RuleKind::kEntropy:
      return {std::make_unique<OnlineEntropy>(settings_.entropy, model)};
    case RuleKind::kComposite:
      return {std::make_unique<Composite>(settings_.composite, settings_.supervised,
                                          settings_.entropy, model)};
    case RuleKind::kNone:
      break;
  }
  return {};
}

void Agent::Connect(const Wiring& wiring) {
  network_.Connect(wiring);
  if (actor_critic_) actor_critic_->Restart(network_);
}

void Agent::Process(const Frame& frame, int ticks, Spikes& actuators) {
  network_.BeginFrame(frame, ticks);
  if (actor_critic_ && network_.learning()) actor_critic_->Learn(network_, frame, ticks);
  network_.EndFrame(actuators);
}

void Agent::Control(const Settings& changes) {
  const AgentControls controls = ChangeControls(settings_, changes);
  network_.Silence(settings_.network.SelectNeurons(controls.silenced));
  if (network_.learning() != controls.frozen) return;
  network_.SetLearning(!controls.frozen);
  if (actor_critic_) actor_critic_->Restart(network_);
}

void Agent::Adopt(const Agent& trained) {
  network_.Adopt(trained.network_);
  if (actor_critic_ && trained.actor_critic_) actor_critic_->Adopt(*trained.actor_critic_);
}

void Agent::Inherit(const Agent& old, const Wiring& wiring) {
  network_.Inherit(old.network_, wiring);
  if (actor_critic_ && old.actor_critic_) actor_critic_->Inherit(*old.actor_critic_);
  if (actor_critic_) actor_critic_->Restart(network_);
}

void Agent::SetWeights(const LinkWeights& weights) {
  network_.SetWeights(weights);
  // The batch so far is void. This empties the logs of the other layers too.
  if (!network_.learning()) return;
  network_.SetLearning(false);
  network_.SetLearning(true);
  if (actor_critic_) actor_critic_->Restart(network_);
}

void Agent::Persist(Archive& archive) {
  network_.Persist(archive);
  if (actor_critic_) actor_critic_->Persist(archive, network_);
}

}  // namespace spikeloop
