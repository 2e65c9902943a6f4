#pragma once

#include <span>
#include <vector>

#include "spikeloop/agents/layer.h"
#include "spikeloop/agents/network_settings.h"
#include "spikeloop/agents/synapse_map.h"
#include "spikeloop/core/description.h"

namespace spikeloop {

/// Layers, and the links that carry spikes to them. It runs; a Rule makes it learn.
class Network {
 public:
  Network(const NetworkSettings& settings, const TraceSettings& trace, Random random);

  /// Connects it to a body. It keeps its weights, and forgets all spikes from before.
  void Connect(const Wiring& wiring);

  /// A frame is BeginFrame, RunUntil as often as the rule wishes, and EndFrame, which runs the
  /// rest. `frame` must last that long. The motor layer's spikes replace those in `actuators`.
  void BeginFrame(const Frame& frame, int ticks);
  void RunUntil(int tick);
  void EndFrame(Spikes& actuators);

  /// Neurons are numbered through the layers.
  void Silence(std::span<const int> neurons);

  /// Takes the weights of a network with the same layers, links and number of kernels.
  void Adopt(const Network& trained);

  /// The motor layer is the last.
  std::span<Layer> layers() { return layers_; }
  std::span<const Layer> layers() const { return layers_; }
  const SynapseMap& synapses() const { return synapses_; }
  int actuators() const { return actuators_; }

  void Persist(Archive& archive);

 private:
  static constexpr int kSensors = -1;

  /// Source i arrives on channel `first + i · stride` of its layer. Sensor links come last there,
  /// interleaved, so that more synapses are simply more channels.
  struct Link {
    int from = kSensors;
    int to = 0;
    int delay = 0;
    int first = 0;
    int stride = 1;
    Spikes in_flight;  ///< With their arrival ticks, counted from the start of the frame.
    std::size_t arrived = 0;

    /// Takes the spikes that arrive before `tick`.
    std::span<const Spike> Arrivals(int tick);
  };

  int ChannelsOf(int layer) const;
  std::span<const Spike> GatherInput(int layer, int end);

  NetworkSettings settings_;
  std::vector<Link> links_;
  std::vector<Layer> layers_;
  int longest_run_;  ///< [ticks] that the layers can run one after another: the shortest loop.
  SynapseMap synapses_;
  int actuators_ = 0;

  // Within a frame.
  int now_ = 0;
  int frame_ticks_ = 0;
  std::span<const Spike> stimulation_;
  Spikes merged_;
  Spikes fired_;
  Spikes motor_spikes_;
};

}  // namespace spikeloop
