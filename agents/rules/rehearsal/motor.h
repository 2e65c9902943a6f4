// What the agent can do with a body's actuators, and which outputs of the network value each
// option.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "spikeloop/agents/dense/passes.h"
#include "spikeloop/agents/network/synapse_map.h"

namespace spikeloop::rehearsal {

using dense::Activity;
using dense::kLanes;
using dense::kLargestWeight;
using dense::Padded;
using dense::Row;
using dense::RowStep;
using dense::Synapses;

/// The network predicts everything twice: with the long discount, and with the short one.
constexpr int kHorizons = 2;

/// The option that is taken in one Choice.
using Option = std::uint16_t;

/// One decision that the agent makes in each frame. For an exclusive port, the options are its
/// channels. So they are for a graded port, where sending no spike comes last if no channel stands
/// for the middle level. Any other channel is a choice of its own, between sending no spike, one
/// spike, a burst, and a spike on every tick.
struct Choice {
  int channel = 0;  ///< The first of its actuator channels.
  int cell = 0;     ///< The first of its motor cells.
  int options = 0;
  bool exclusive = false;  ///< Whether it is a whole port, which may also be a graded one.
  bool graded = false;
  int silent = -1;  ///< The option of a whole port that sends no spike, if there is one.

  /// Returns the motor cell that stands for an option, or −1 for sending no spike.
  int CellOf(int option) const {
    if (exclusive) return option == silent ? -1 : cell + option;
    return option == 0 ? -1 : cell + option - 1;
  }

  /// Returns an option's advantage, from the network's outputs. Those of sending several spikes
  /// build on that of sending one, so what is learned about one of them carries over to the others.
  float Advantage(const Row& outputs, int horizon, int option) const {
    if (exclusive) return option == silent ? 0 : outputs[Column(cell + option, horizon)];
    if (option == 0) return 0;
    const float one = outputs[Column(cell, horizon)];
    return option == 1 ? one : one + kFurtherSpikes * outputs[Column(CellOf(option), horizon)];
  }

  /// Appends `amount` times the derivatives of Advantage by the outputs, of which there are at most
  /// two.
  void Credit(Activity& derivatives, int horizon, int option, float amount) const {
    if (exclusive) {
      if (option != silent) derivatives.Add(Column(cell + option, horizon), amount);
    } else if (option > 0) {
      derivatives.Add(Column(cell, horizon), amount);
      if (option > 1) derivatives.Add(Column(CellOf(option), horizon), kFurtherSpikes * amount);
    }
  }

  /// Returns the place of a motor cell among the outputs. The state's values come before them all.
  static int Column(int motor_cell, int horizon) { return kHorizons * (1 + motor_cell) + horizon; }

  static constexpr float kFurtherSpikes = 0.5F;
};

/// Whether the agent makes one choice for the whole port.
inline bool IsOneChoice(const Port& port) { return port.exclusive || port.graded; }

/// The choices of the present body. Motor cells are never removed, so an earlier body finds its
/// own again.
class Motor {
 public:
  static constexpr int kMostCells = 8192;

  /// Throws UserError if there would be more than kMostCells motor cells.
  void Connect(const Ports& actuators, CarryOver carry_over);

  const Ports& actuators() const { return actuators_; }
  std::span<const Choice> choices() const { return choices_; }
  int graded_choices() const {
    return static_cast<int>(std::ranges::count(choices_, true, &Choice::graded));
  }
  /// The motor cells of all bodies so far.
  int cells() const { return cells_.synapses(); }

  /// Appends the spikes that carry out an option of each choice.
  void Fire(std::span<const Option> options, int ticks, Spikes& spikes) const;

  /// `actuators` are those of the last call of Connect, which the caller has stored.
  void Persist(Archive& archive, const Ports& actuators);

 private:
  void ListChoices();

  Ports actuators_;
  SynapseMap cells_;
  std::vector<Choice> choices_;
};

}  // namespace spikeloop::rehearsal
