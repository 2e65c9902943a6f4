#include "spikeloop/agents/rules/rehearsal/inspection.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

namespace spikeloop::rehearsal {
namespace {

constexpr std::array<const char*, kHorizons> kHorizonLabels = {"long horizon", "short horizon"};
/// The options from 1 on, of a channel that is a choice of its own.
constexpr std::array kOptionSuffixes = {":one", ":burst", ":full"};

/// The motor cells of the present body, and their names.
struct NamedCells {
  Ports ports;
  std::vector<int> cells;
};

NamedCells NameCells(const Motor& motor) {
  NamedCells named;
  std::span<const Choice> choices = motor.choices();
  for (const Port& port : motor.actuators()) {
    if (IsOneChoice(port)) {
      named.ports.push_back({port.name, port.size});
      for (int option = 0; option < port.size; ++option)
        named.cells.push_back(choices.front().CellOf(option));
    } else {
      for (int option = 1; option < choices.front().options; ++option) {
        named.ports.push_back({port.name + kOptionSuffixes.at(option - 1), port.size});
        for (const Choice& choice : choices.first(port.size))
          named.cells.push_back(choice.CellOf(option));
      }
    }
    choices = choices.subspan(IsOneChoice(port) ? 1 : port.size);
  }
  return named;
}

}  // namespace

Inspection::Inspection(const Ports& layers, const Ports& sensors, const SynapseMap& synapses,
                       const Motor& motor) {
  const auto [cell_ports, cells] = NameCells(motor);
  Ports trace_ports = sensors;
  for (const Port& port : cell_ports) trace_ports.push_back({"motor/" + port.name, port.size});
  std::vector<OutlineNode>& nodes = outline_.nodes;
  nodes.push_back({"sensors", "The spikes of the present frame.", sensors});
  nodes.push_back({"memory", "Fading traces of the sensors and the actions.", trace_ports});
  for (const Port& layer : layers)
    nodes.push_back({layer.name, "Neurons that integrate and fire.", {layer}, true});
  nodes.push_back({"motor", "The advantage of each action.", cell_ports});
  nodes.push_back({"value", "The reward that it expects from here on.", {{"value", 1}}});

  const InputLayout layout = {motor.cells(), synapses.synapses()};
  std::vector<int> senses;
  std::vector<int> traces;
  for (int channel = 0; channel < synapses.channels(); ++channel) {
    senses.push_back(layout.Sensor(synapses[channel]));
    traces.push_back(layout.SensorTrace(synapses[channel]));
  }
  for (const int cell : cells) traces.push_back(InputLayout::CellTrace(cell));
  std::vector<int> neurons(layers.front().size);
  std::iota(neurons.begin(), neurons.end(), 0);

  AddLink({"sensors", layers.front().name}, {0, senses, neurons});
  AddLink({"memory", layers.front().name}, {0, traces, neurons});
  const auto outputs = static_cast<int>(layers.size());
  for (int layer = 1; layer < outputs; ++layer)
    AddLink({layers[layer - 1].name, layers[layer].name}, {layer, neurons, neurons});
  for (int horizon = 0; horizon < kHorizons; ++horizon) {
    std::vector<int> columns = cells;
    for (int& column : columns) column = Choice::Column(column, horizon);
    AddLink({layers.back().name, "motor", kHorizonLabels[horizon]}, {outputs, neurons, columns});
  }
  for (int horizon = 0; horizon < kHorizons; ++horizon)
    AddLink({layers.back().name, "value", kHorizonLabels[horizon]}, {outputs, neurons, {horizon}});
}

void Inspection::AddLink(OutlineLink link, Block block) {
  outline_.links.push_back(std::move(link));
  blocks_.push_back(std::move(block));
}

void Inspection::Read(const ValueNetwork& network, LinkWeights& weights) const {
  const Block& block = blocks_[weights.link];
  auto value = weights.values.begin();
  for (int row = weights.first_row; value != weights.values.end(); ++row) {
    const std::span<const float> settled = network.SettledRow(block.layer, block.rows[row]);
    for (const int column : block.columns) *value++ = settled[column];
  }
}

void TraceCharge(float before, float after, const Spikes& fired, int neuron,
                 std::span<float> charges) {
  std::ranges::fill(charges, 0);
  float gained = after - before;
  for (const Spike& spike : fired) {
    if (spike.channel != neuron) continue;
    ++charges[spike.tick];
    ++gained;
  }
  const float per_tick = gained / static_cast<float>(charges.size());
  float lost = 0;
  for (std::size_t tick = 0; tick < charges.size(); ++tick) {
    const float spikes = charges[tick];
    const float charge = before + per_tick * static_cast<float>(tick + 1) - lost;
    // Rounding must not put the charge on the other side of the threshold than the spikes say.
    charges[tick] = std::clamp(charge, spikes, std::nextafter(spikes + 1, 0.0F));
    lost += spikes;
  }
}

}  // namespace spikeloop::rehearsal
