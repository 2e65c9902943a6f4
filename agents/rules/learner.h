// The interface between an Agent and its rule. docs/guide/rules.md explains how to write one.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "spikeloop/agents/network/network.h"
#include "spikeloop/core/session/probe.h"

namespace spikeloop {

/// What a Learner is made from, besides its settings. It is valid only during the constructor.
struct LearnerContext {
  std::string rule;                ///< The rule's name, for errors.
  const NetworkSettings& network;  ///< The network that the config describes.
  Ports layers;                    ///< The name and size of each layer that the learner is to run.
  Random random;                   ///< The only source of chance. Derive a stream from it.
  /// Builds the network that the config describes. A layer with a rule of its own learns by that
  /// rule. The other layers keep a log as `trace` says, from which the learner can train them.
  std::function<Network(std::optional<TraceSettings> trace)> make_network;
};

struct NeuronPlace {
  int layer = 0;  ///< Its place in LearnerContext::layers.
  int neuron = 0;
};

/// The state of a neuron on one tick.
struct NeuronState {
  float potential = 0;               ///< Its threshold is 1.
  std::optional<float> probability;  ///< Its probability of firing, if it fires by chance.
};

/// A network together with the way in which it learns. An Agent runs exactly one. A rule derives
/// from NetworkLearner to train the config's network, or from OwnNetworkLearner to bring its own.
class Learner {
 public:
  Learner() = default;
  Learner(const Learner&) = delete;
  Learner& operator=(const Learner&) = delete;
  virtual ~Learner() = default;

  // Agent documents these nine, and forwards them.
  virtual void Connect(const Wiring& wiring) = 0;
  virtual void Process(const Frame& frame, int ticks, Spikes& actuators) = 0;
  virtual void Adopt(const Learner& trained) = 0;
  virtual void Inherit(const Learner& old, const Wiring& wiring) = 0;
  virtual void KeepFired(bool keep) = 0;
  virtual std::span<const Spikes> fired() const = 0;
  virtual std::span<const float> readings() const = 0;
  virtual NeuronState StateOf(float reading) const = 0;
  virtual NetworkOutline Outline() const { return {}; }

  /// Starts to take readings of a neuron that exists. Without a neuron, it stops.
  virtual void Watch(std::optional<NeuronPlace> neuron) = 0;

  /// See Agent::NoteGap. A rule that does not pair each frame with the next can ignore it.
  virtual void NoteGap() {}

  /// Tells the rule that its newest `frames` frames may have come from a body that had changed. A
  /// rule that remembers frames should forget those. The next frame does not follow from the last.
  virtual void Retract(int /*frames*/) {}
  /// Tells the rule that the body has changed for good, so it should learn from fresh frames.
  virtual void Relearn() {}

  /// Freezes or thaws the learner. It does nothing if the learner is in that state already.
  virtual void SetLearning(bool learning) = 0;
  /// Keeps these neurons from firing, and releases the others. They are numbered through the
  /// layers, in order.
  virtual void Silence(std::span<const int> neurons) = 0;

  /// Reads and writes the weights of a link, as Network's functions of the same names do.
  virtual LinkWeights WeightsOf(int link, int first_row, std::size_t most) const = 0;
  virtual void SetWeights(const LinkWeights& weights) = 0;

  /// Returns the config's network, or null if the learner runs its own.
  virtual const Network* network() const { return nullptr; }

  /// Saves or restores everything but the settings. A restored learner goes on bit for bit.
  virtual void Persist(Archive& archive) = 0;
};

}  // namespace spikeloop
