#include "spikeloop/agents/rules/network_learner.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/error.h"

namespace spikeloop {

void NetworkLearner::Connect(const Wiring& wiring) {
  network_.Connect(wiring);
  Restart(network_);
}

void NetworkLearner::Process(const Frame& frame, int ticks, Spikes& actuators) {
  if (watched_) Watch(watched_);  // This discards the readings of the frame before.
  network_.BeginFrame(frame, ticks);
  if (network_.learning()) Learn(network_, frame, ticks);
  network_.EndFrame(actuators);
}

void NetworkLearner::Adopt(const Learner& trained) {
  if (trained.network() == nullptr) {
    throw UserError(
        "the saved agent's rule has a network of its own; give the config the same rule");
  }
  network_.Adopt(*trained.network());
  TakeOver(trained, /*same_shape=*/true);
}

void NetworkLearner::Inherit(const Learner& old, const Wiring& wiring) {
  if (old.network() == nullptr) return Connect(wiring);
  network_.Inherit(*old.network(), wiring);
  TakeOver(old, /*same_shape=*/false);
  Restart(network_);
}

void NetworkLearner::Watch(std::optional<NeuronPlace> neuron) {
  if (watched_) network_.layers()[watched_->layer].Watch(std::nullopt);
  watched_ = neuron;
  if (watched_) network_.layers()[watched_->layer].Watch(watched_->neuron);
}

std::span<const float> NetworkLearner::readings() const {
  return watched_ ? network_.layers()[watched_->layer].watched() : std::span<const float>();
}

NeuronState NetworkLearner::StateOf(float reading) const {
  constexpr float kLeastHazard = 0x1p-48F;
  const float hazard = std::max(reading, kLeastHazard);
  const float kappa = network_.layers()[watched_.value().layer].kappa();
  return {1 + kappa * std::log(hazard),  // (28), solved for u.
          -std::expm1(-hazard)};         // (14)
}

void NetworkLearner::SetLearning(bool learning) {
  if (network_.learning() == learning) return;
  network_.SetLearning(learning);
  Restart(network_);
}

void NetworkLearner::SetWeights(const LinkWeights& weights) {
  network_.SetWeights(weights);
  // What the layers have logged belongs to the old weights. Freezing and thawing empties the logs.
  if (!network_.learning()) return;
  network_.SetLearning(false);
  SetLearning(true);
}

void NetworkLearner::Persist(Archive& archive) {
  network_.Persist(archive);
  PersistRule(archive, network_);
}

}  // namespace spikeloop
