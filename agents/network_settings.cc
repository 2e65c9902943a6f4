#include "spikeloop/agents/network_settings.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text.h"

namespace spikeloop {
namespace {

constexpr std::size_t kMostLayers = 16;
constexpr std::size_t kMostLinks = 64;
constexpr Range kNeuronRange = {1, Layer::kMostNeurons};
constexpr Range kPeakRange = {0.5, 1000};

void CheckLink(const NetworkSettings& network, const LinkSettings& link, const std::string& key) {
  std::vector<std::string> names = NamesOf(network.AllLayers());
  if (network.IndexOf(link.to) < 0)
    throw KeyError(key + ".to", UnknownName("layer", link.to, names));
  if (link.from != "sensors" && network.IndexOf(link.from) < 0) {
    names.emplace_back("sensors");
    throw KeyError(key + ".from", UnknownName("source", link.from, names));
  }
  if (network.IndexOf(link.from) >= network.IndexOf(link.to) && link.delay == 0) {
    throw KeyError(key, "a link to the same or an earlier layer needs a delay of 1 or more");
  }
}

}  // namespace

void KernelSettings::Declare(Fields& fields) {
  fields.Number("peak", peak, kPeakRange, "ticks", "Time from a spike to the kernel's peak.");
  fields.Number("area", area, {0.001, 100}, "ticks", "Integral of the kernel.");
  fields.Number("ratio", ratio, {1.1, 100}, "", "Its slow time constant over its fast one.");
}

void LayerSettings::Declare(Fields& fields) {
  fields.Text("name", name, "What links call it. It must be given.");
  fields.Integer("neurons", neurons, kNeuronRange, "", "Size of the layer.");
}

void LinkSettings::Declare(Fields& fields) {
  fields.Text("from", from, "A layer, or sensors.");
  fields.Text("to", to, "A layer.");
  fields.Integer("delay", delay, {0, limits::kDelayTicks}, "ticks",
                 "At least 1 if it leads to the same or an earlier layer.");
}

void NetworkSettings::Declare(Fields& fields) {
  fields.Integer("neurons", neurons, kNeuronRange, "",
                 "Size of the motor layer. Neuron n drives actuator n modulo their number.");
  fields.Number("kappa", kappa, {0.01, 10}, "",
                "Softness of the threshold: larger is more random.");
  fields.Number("stimulation_weight", stimulation_weight, {0, 10}, "",
                "Peak of the potential that a stimulation spike causes.");
  fields.Number("stimulation_peak", stimulation_peak, kPeakRange, "ticks", "Time to that peak.");
  fields.Choice(
      "carry_over", carry_over, {"by_position", "by_name"},
      "On a swap, sensor i takes over the weights of the old sensor i; or each port keeps "
      "its own, which wait for its return.");
}

void NetworkSettings::Check() const {
  Checked(*this);
  if (kernels.empty() || kernels.size() > tile::kMostKernels) {
    throw KeyError("kernels", fmt::format("give 1 to {} kernels", tile::kMostKernels));
  }
  if (layers.size() > kMostLayers)
    throw KeyError("layers", fmt::format("the limit is {}", kMostLayers));
  if (links.size() > kMostLinks)
    throw KeyError("links", fmt::format("the limit is {}", kMostLinks));
  for (const KernelSettings& kernel : kernels) Checked(kernel);
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const std::string key = fmt::format("layers.{}.name", i);
    const std::string name = Checked(layers[i]).name;
    CheckName(key, name);
    if (name == "sensors" || name == "motor" || IndexOf(name) != static_cast<int>(i)) {
      throw KeyError(key, fmt::format("the name '{}' is taken", name));
    }
  }
  for (std::size_t i = 0; i < links.size(); ++i) {
    CheckLink(*this, Checked(links[i]), fmt::format("links.{}", i));
  }
  const std::vector<LinkSettings> all = AllLinks();
  for (const Port& layer : AllLayers()) {
    const auto touches = [&](auto end) {
      return std::any_of(all.begin(), all.end(),
                         [&](const auto& link) { return link.*end == layer.name; });
    };
    if (!touches(&LinkSettings::to) || (layer.name != "motor" && !touches(&LinkSettings::from))) {
      throw KeyError("links", fmt::format("layer '{}' is cut off; link it in", layer.name));
    }
  }
}

NeuronModel NetworkSettings::Model() const {
  NeuronModel model{.stimulation = Kernel::WithHeight(stimulation_peak, stimulation_weight),
                    .kappa = kappa};
  for (const KernelSettings& kernel : kernels) {
    model.kernels.push_back(Kernel::WithArea(kernel.peak, kernel.area, kernel.ratio));
  }
  return model;
}

Ports NetworkSettings::AllLayers() const {
  Ports all;
  for (const LayerSettings& layer : layers) all.push_back({layer.name, layer.neurons});
  all.push_back({"motor", neurons});
  return all;
}

std::vector<LinkSettings> NetworkSettings::AllLinks() const {
  if (!links.empty()) return links;
  std::vector<LinkSettings> chain;
  for (const Port& layer : AllLayers()) {
    chain.push_back({.from = chain.empty() ? "sensors" : chain.back().to, .to = layer.name});
  }
  return chain;
}

int NetworkSettings::IndexOf(std::string_view layer) const {
  const Ports all = AllLayers();
  const Port* found = FindNamed(all, layer);
  return found != nullptr ? static_cast<int>(found - all.data()) : -1;
}

std::vector<int> NetworkSettings::SelectNeurons(std::string_view selection) const {
  return selection.empty() ? std::vector<int>() : SelectChannels(AllLayers(), selection);
}

}  // namespace spikeloop
