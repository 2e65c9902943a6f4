// Two networks that learn from teaching spikes, ready made. Each is an Agent, as a config could
// describe it.
//
// A detector (§2.4) has a neuron for each output, with synapses from every input.
//
// A memory (§2.5) has a neuron for each channel, which hears all the others. A spike on the channel
// teaches it a tick later. So the neurons learn to foresee each other, and the start of a pattern
// calls up the rest.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "spikeloop/agents/agent.h"

namespace spikeloop {

struct TaughtSettings {
  NeuronSettings neuron;
  SupervisedSettings supervised;
};

/// Every call starts from rest, and takes spikes in order, at ticks from 0 up to `ticks`. They
/// throw UserError otherwise.
class TaughtNetwork {
 public:
  std::vector<float> Weights() const { return agent_.network().layers().back().Weights(); }
  void SetWeights(std::span<const float> weights) { agent_.layers().back().SetWeights(weights); }

 protected:
  /// Its sensors are the ports `input` and `teacher`.
  TaughtNetwork(const TaughtSettings& settings, int inputs, int neurons,
                std::vector<LinkSettings> links, std::uint64_t seed);

  /// Returns what the neurons fire. They do not learn.
  Spikes Play(std::span<const Spike> inputs, int ticks);
  void Teach(std::span<const Spike> inputs, std::span<const Spike> teaching, int ticks);
  int inputs() const { return wiring_.sensors[0].size; }
  int neurons() const { return wiring_.sensors[1].size; }

 private:
  Spikes Run(std::span<const Spike> inputs, std::span<const Spike> teaching, int ticks,
             bool learning);

  SupervisedSettings supervised_;
  Wiring wiring_;
  Agent agent_;
};

class Detector : public TaughtNetwork {
 public:
  Detector(const TaughtSettings& settings, int inputs, int outputs, std::uint64_t seed);

  /// One presentation, in which the outputs are to be `targets`.
  void Train(std::span<const Spike> inputs, std::span<const Spike> targets, int ticks) {
    Teach(inputs, targets, ticks);
  }
  Spikes Respond(std::span<const Spike> inputs, int ticks) { return Play(inputs, ticks); }
};

/// The synapse by which a memory's channel makes its own neuron fire in a recall.
enum class CueSynapse {
  /// Strong from the start, and unused while a pattern is stored.
  kFixed,
  /// As the thesis prints it. That synapse then foretells each teaching spike so well that those
  /// between the neurons stay too weak to make the spike without it.
  kLearned,
};

class Memory : public TaughtNetwork {
 public:
  Memory(const TaughtSettings& settings, int channels, std::uint64_t seed,
         CueSynapse cue_synapse = CueSynapse::kFixed);

  /// One presentation.
  void Store(std::span<const Spike> pattern, int ticks);
  /// The cue, and the spikes that the network adds to it.
  Spikes Recall(std::span<const Spike> cue, int ticks);

 private:
  CueSynapse cue_synapse_;
};

}  // namespace spikeloop
