#include "spikeloop/agents/network_settings.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/text.h"

namespace spikeloop {
namespace {

constexpr std::size_t kMostLayers = 16;
constexpr std::size_t kMostLinks = 64;
constexpr Range kNeuronRange = {1, Layer::kMostNeurons};

void CheckChannels(const Ports& source, const LinkSettings& link, const std::string& key) {
  try {
    if (!link.channels.empty()) SelectChannels(source, link.channels);
  } catch (const UserError& error) {
    throw KeyError(key + ".channels", error.what());
  }
}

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
  if (link.input != Input::kSensory && link.pattern != LinkPattern::kAllToAll)
    throw KeyError(key + ".pattern", "only a link to the sensory input has a pattern");
  if (link.from != "sensors")
    CheckChannels({network.AllLayers()[network.IndexOf(link.from)]}, link, key);
}

}  // namespace

void LayerSettings::Declare(Fields& fields) {
  fields.Text("name", name, "What links call it. It must be given.");
  fields.Integer("neurons", neurons, kNeuronRange, "", "Size of the layer.");
  fields.Choice("rule", rule,
                {"agent", "policy_gradient", "supervised", "entropy", "composite", "none"},
                "How it learns: as the motor layer does, or by a rule of its own.");
  fields.Number("kappa", kappa, {0, 10}, "", "Softness of its threshold; 0 takes the agent's.");
  fields.Flag("stimulated", stimulated, "Whether the body's stimulation reaches it.");
}

void NetworkSettings::Declare(Fields& fields) {
  fields.Integer("neurons", neurons, kNeuronRange, "",
                 "Size of the motor layer. Neuron n drives actuator n modulo their number.");
  fields.Number("kappa", kappa, {0.01, 10}, "",
                "Softness of the threshold: larger is more random.");
  fields.Number("stimulation_weight", stimulation_weight, {0, 10}, "",
                "Peak of the potential that a stimulation spike causes.");
  fields.Number("stimulation_peak", stimulation_peak, KernelSettings::kPeakRange, "ticks",
                "Time to that peak.");
  fields.Choice(
      "carry_over", carry_over, {"by_position", "by_name"},
      "On a swap, sensor i takes over the weights of the old sensor i; or each port keeps "
      "its own, which wait for its return.");
}

void NetworkSettings::Check() const {
  Checked(*this);
  CheckKernels(kernels);
  if (layers.size() > kMostLayers)
    throw KeyError("layers", fmt::format("the limit is {}", kMostLayers));
  if (links.size() > kMostLinks)
    throw KeyError("links", fmt::format("the limit is {}", kMostLinks));
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const std::string key = fmt::format("layers.{}.name", i);
    const std::string name = Checked(layers[i]).name;
    CheckName(key, name);
    if (layers[i].kappa > 0 && layers[i].kappa < 0.01)
      throw KeyError(fmt::format("layers.{}.kappa", i), "give 0, or a value from 0.01 to 10");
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

void NetworkSettings::CheckSensors(const Ports& sensors) const {
  for (std::size_t i = 0; i < links.size(); ++i) {
    if (links[i].from == "sensors") CheckChannels(sensors, links[i], fmt::format("links.{}", i));
  }
}

NeuronModel NetworkSettings::Model() const {
  NeuronModel model = NeuronSettings{kappa, kernels}.Model();
  model.stimulation = Kernel::WithHeight(stimulation_peak, stimulation_weight);
  return model;
}

NeuronModel NetworkSettings::ModelOf(int layer) const {
  NeuronModel model = Model();
  if (layer < std::ssize(layers) && layers[layer].kappa > 0) model.kappa = layers[layer].kappa;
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
