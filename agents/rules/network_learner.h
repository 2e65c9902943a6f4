// The Learner that runs the network which a config describes.
#pragma once

#include "spikeloop/agents/rules/learner.h"

namespace spikeloop {

/// By itself it leaves each layer to learn by its Rule. A rule that trains several layers together,
/// as `actor_critic` does, derives from it and overrides the protected functions.
class NetworkLearner : public Learner {
 public:
  explicit NetworkLearner(Network network) : network_(std::move(network)) {}

  void Connect(const Wiring& wiring) final;
  void Process(const Frame& frame, int ticks, Spikes& actuators) final;
  void Adopt(const Learner& trained) final;
  void Inherit(const Learner& old, const Wiring& wiring) final;
  void KeepFired(bool keep) final { network_.KeepFired(keep); }
  std::span<const Spikes> fired() const final { return network_.fired(); }
  std::span<const float> readings() const final;
  NeuronState StateOf(float reading) const final;
  void Watch(std::optional<NeuronPlace> neuron) final;
  void SetLearning(bool learning) final;
  void Silence(std::span<const int> neurons) final { network_.Silence(neurons); }
  LinkWeights WeightsOf(int link, int first_row, std::size_t most) const final {
    return network_.WeightsOf(link, first_row, most);
  }
  void SetWeights(const LinkWeights& weights) final;
  const Network* network() const final { return &network_; }
  void Persist(Archive& archive) final;

 protected:
  /// Learns from a frame just before the network runs it. It is not called while frozen.
  virtual void Learn(Network& /*network*/, const Frame& /*frame*/, int /*ticks*/) {}
  /// Tells the rule that the layers' logs have been emptied, as Rule::Restart does.
  virtual void Restart(const Network& /*network*/) {}
  /// Takes over what `other` has learned besides the weights, if it is a learner of the same rule.
  /// Unless `same_shape` is set, its layers and links may differ from this network's.
  virtual void TakeOver(const Learner& /*other*/, bool /*same_shape*/) {}
  /// Saves or restores what the rule remembers. `network` has been restored already.
  virtual void PersistRule(Archive& /*archive*/, const Network& /*network*/) {}

 private:
  Network network_;
  std::optional<NeuronPlace> watched_;
};

}  // namespace spikeloop
