// The base of a rule that brings its own neurons and its own memory.
#pragma once

#include <string>
#include <vector>

#include "spikeloop/agents/rules/learner.h"

namespace spikeloop {

/// Such a rule ignores the layers, links, kernels and components of the config. This class checks
/// the spikes in both directions, and keeps track of the body, the freezing and the silenced
/// neurons. The rule implements the four protected functions, and names its layers in a function
///
///   static Ports LayersOf(const ItsSettings& settings);
///
/// To show more than its spikes, a rule also overrides Outline and ReadWeights, and fills in
/// watched_potential().
class OwnNetworkLearner : public Learner {
 public:
  void Connect(const Wiring& wiring) final;
  void Process(const Frame& frame, int ticks, Spikes& actuators) final;
  void Adopt(const Learner& trained) final;
  void Inherit(const Learner& old, const Wiring& wiring) final;
  void KeepFired(bool keep) final { fired_.assign(keep ? layers_.size() : 0, {}); }
  std::span<const Spikes> fired() const final { return fired_; }
  std::span<const float> readings() const final { return potential_; }
  NeuronState StateOf(float reading) const final { return {.potential = reading}; }
  void Watch(std::optional<NeuronPlace> neuron) final;
  void SetLearning(bool learning) final;
  void Silence(std::span<const int> neurons) final;
  /// Returns weights of one of the links of Outline.
  LinkWeights WeightsOf(int link, int first_row, std::size_t most) const override;
  /// Refuses, unless a rule overrides it.
  void SetWeights(const LinkWeights& weights) override;
  void Persist(Archive& archive) final;

 protected:
  explicit OwnNetworkLearner(const LearnerContext& context);

  /// Tells the rule that the next frame does not follow from the last: the agent has a new body,
  /// or has been frozen or thawed. There may be more synapses than before, and other actuators.
  /// It may refuse a body by throwing UserError before it changes anything.
  virtual void Restart() = 0;
  /// Appends the answer to a frame to the empty `actuators`. If learning() is false, it must leave
  /// all that has been learned as it is.
  virtual void Run(const Frame& frame, int ticks, Spikes& actuators) = 0;
  /// Copies what `other` has learned. It has the same rule and layers, so a static_cast is safe.
  virtual void TakeOver(const OwnNetworkLearner& other) = 0;
  /// Saves or restores what the rule remembers. The accessors below have been restored already.
  virtual void PersistRule(Archive& archive) = 0;
  /// Fills in `weights.values` for one of the links of Outline. The other members are set and have
  /// been checked, and `values` has the size of one or more whole rows.
  virtual void ReadWeights(LinkWeights& /*weights*/) const {}

  /// The ports of the present body. They are empty before the first one.
  const Wiring& wiring() const { return wiring_; }
  /// Index input weights by synapses()[channel], and they follow the setting `carry_over`.
  const SynapseMap& synapses() const { return synapses_; }
  CarryOver carry_over() const { return carry_over_; }
  bool learning() const { return learning_; }
  /// Whether a neuron must not fire. The neurons are numbered through the layers, in order.
  bool silenced(int neuron) const { return silenced_[neuron] != 0; }
  /// Notes a spike for the lab's rasters, if someone is watching. Call it in the order of ticks.
  void NoteFired(int layer, const Spike& spike) {
    if (!fired_.empty()) fired_[layer].push_back(spike);
  }
  /// The lists to which NoteFired appends, one for each layer. There are none if nobody is
  /// watching.
  std::span<Spikes> fired_spikes() { return fired_; }
  /// The neuron whose potential someone is watching, if any.
  const std::optional<NeuronPlace>& watched() const { return watched_; }
  /// Has room for that neuron's potential on each tick of the frame, for Run to fill in.
  std::span<float> watched_potential() { return potential_; }

 private:
  /// Returns `other` if it has the same rule and layers, and otherwise null.
  const OwnNetworkLearner* Alike(const Learner& other) const;

  std::string rule_;
  Ports layers_;
  CarryOver carry_over_;
  Wiring wiring_;
  SynapseMap synapses_;
  bool learning_ = true;
  std::vector<std::uint8_t> silenced_;
  std::vector<Spikes> fired_;
  std::optional<NeuronPlace> watched_;
  std::vector<float> potential_;
};

}  // namespace spikeloop
