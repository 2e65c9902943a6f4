#include "spikeloop/agents/agent.h"

namespace spikeloop {
namespace {

std::unique_ptr<Rule> MakeRule(const AgentSettings& settings, std::uint64_t seed) {
  switch (settings.rule) {
    case RuleKind::kPolicyGradient:
      return std::make_unique<PolicyGradient>(settings.policy_gradient);
    case RuleKind::kActorCritic:
      return std::make_unique<ActorCritic>(settings.actor_critic, settings.network,
                                           Random(seed).Derive("critic"));
    case RuleKind::kNone:
      break;
  }
  return nullptr;
}

}  // namespace

Agent::Agent(const AgentSettings& settings, std::uint64_t seed)
    : settings_(settings),
      rule_(MakeRule(settings, seed)),
      network_(settings.network, rule_ ? rule_->trace() : TraceSettings(),
               Random(seed).Derive("agent")) {
  Control({});
}

void Agent::Connect(const Wiring& wiring) {
  network_.Connect(wiring);
  if (rule_) rule_->Restart(network_);
}

void Agent::Process(const Frame& frame, int ticks, Spikes& actuators) {
  network_.BeginFrame(frame, ticks);
  if (learning_) rule_->Learn(network_, frame, ticks);
  network_.EndFrame(actuators);
}

void Agent::Control(const Settings& changes) {
  const AgentControls controls = ChangeControls(settings_, changes);
  network_.Silence(settings_.network.SelectNeurons(controls.silenced));
  SetLearning(rule_ && !controls.frozen);
}

void Agent::SetLearning(bool learning) {
  if (std::exchange(learning_, learning) == learning) return;
  for (Layer& layer : network_.layers()) layer.SetGathering(learning);
  if (rule_) rule_->Restart(network_);
}

void Agent::Adopt(const Agent& trained) {
  network_.Adopt(trained.network_);
  if (rule_ && trained.settings_.rule == settings_.rule) rule_->Adopt(*trained.rule_);
}

void Agent::Persist(Archive& archive) {
  network_.Persist(archive);
  archive.Value(learning_);
  archive.Require(rule_ || !learning_);
  for (const Layer& layer : network_.layers()) archive.Require(layer.gathering() == learning_);
  if (rule_) rule_->Persist(archive, network_);
}

}  // namespace spikeloop
