#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/agents/layer.h"
#include "spikeloop/core/ports.h"
#include "spikeloop/core/settings.h"

namespace spikeloop {

/// Equal areas matter: with equal heights the slowest kernel swamps the gradient.
struct KernelSettings {
  double peak = 3.3;
  double area = 1;
  double ratio = 2;

  void Declare(Fields& fields);
};

struct LayerSettings {
  std::string name;
  int neurons = 16;

  void Declare(Fields& fields);
};

/// Connects everything in `from` to every neuron of `to`.
struct LinkSettings {
  std::string from = "sensors";
  std::string to = "motor";
  int delay = 0;

  void Declare(Fields& fields);
  bool operator==(const LinkSettings&) const = default;
};

enum class CarryOver { kByPosition, kByName };

struct NetworkSettings {
  int neurons = 16;
  double kappa = 0.2;
  double stimulation_weight = 0.05;
  double stimulation_peak = 3.3;
  CarryOver carry_over = CarryOver::kByPosition;
  std::vector<KernelSettings> kernels = {{.peak = 1.8}, {.peak = 3.3}, {.peak = 9.3}};
  std::vector<LayerSettings> layers;  ///< Hidden layers. They run in this order, before `motor`.
  std::vector<LinkSettings> links;    ///< If empty, a chain from the sensors through each layer.

  void Declare(Fields& fields);
  /// Throws KeyError unless the parts fit together.
  void Check() const;

  NeuronModel Model() const;
  /// The hidden layers and `motor`, each with its number of neurons.
  Ports AllLayers() const;
  std::vector<LinkSettings> AllLinks() const;
  /// The place of a layer in AllLayers, or −1 for any other name.
  int IndexOf(std::string_view layer) const;
  /// Neurons, numbered through AllLayers. See SelectChannels; an empty selection is none.
  std::vector<int> SelectNeurons(std::string_view selection) const;
};

}  // namespace spikeloop
