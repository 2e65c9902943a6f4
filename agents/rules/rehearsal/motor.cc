#include "spikeloop/agents/rules/rehearsal/motor.h"

#include <array>

#include "spikeloop/core/error.h"

namespace spikeloop::rehearsal {
namespace {

constexpr int kBurstSpikes = 3;
constexpr int kCellsOfChannel = 3;  ///< For one spike, a burst, and a spike on every tick.

/// Returns a port of motor cells for each actuator port.
Ports CellPorts(const Ports& actuators) {
  Ports cells;
  for (const Port& port : actuators) {
    cells.push_back(IsOneChoice(port) ? Port{port.name + "/exclusive", port.size}
                                      : Port{port.name, kCellsOfChannel * port.size});
  }
  return cells;
}

}  // namespace

void Motor::Connect(const Ports& actuators, CarryOver carry_over) {
  SynapseMap cells = cells_;
  cells.Connect(CellPorts(actuators), carry_over);
  if (cells.synapses() > kMostCells) {
    throw UserError(Refusal::kOverLimit,
                    "the rule rehearsal can have {} motor cells, and these actuators need {} with "
                    "those of earlier bodies; a channel needs {}, or 1 in an exclusive port",
                    kMostCells, cells.synapses(), kCellsOfChannel);
  }
  cells_ = std::move(cells);
  actuators_ = actuators;
  ListChoices();
}

void Motor::ListChoices() {
  choices_.clear();
  int channel = 0;
  int place = 0;
  for (const Port& port : actuators_) {
    if (IsOneChoice(port)) {
      const bool lacks_middle = port.graded && port.size % 2 == 0;
      choices_.push_back({channel, cells_[place], port.size + (lacks_middle ? 1 : 0), true,
                          port.graded, lacks_middle ? port.size : -1});
      place += port.size;
    } else {
      for (int i = 0; i < port.size; ++i, place += kCellsOfChannel)
        choices_.push_back({channel + i, cells_[place], kCellsOfChannel + 1, false});
    }
    channel += port.size;
  }
}

void Motor::Fire(std::span<const Option> options, int ticks, Spikes& spikes) const {
  const std::array<int, kCellsOfChannel + 1> spikes_of = {0, 1, kBurstSpikes, ticks};
  bool firing = true;
  for (int tick = 0; firing && tick < ticks; ++tick) {
    firing = false;
    for (std::size_t i = 0; i < choices_.size(); ++i) {
      const Choice& choice = choices_[i];
      if (options[i] == choice.silent) continue;
      if (tick >= (choice.exclusive ? kBurstSpikes : spikes_of[options[i]])) continue;
      spikes.push_back({tick, choice.channel + (choice.exclusive ? options[i] : 0)});
      firing = true;
    }
  }
}

void Motor::Persist(Archive& archive, const Ports& actuators) {
  cells_.Persist(archive);
  if (!archive.restoring()) return;
  archive.Require(cells() <= kMostCells && cells_.channels() == ChannelCount(CellPorts(actuators)));
  actuators_ = actuators;
  ListChoices();
  for (const Choice& choice : choices_) {
    for (int option = 0; option < choice.options; ++option)
      archive.Require(choice.CellOf(option) < cells());
  }
}

}  // namespace spikeloop::rehearsal
