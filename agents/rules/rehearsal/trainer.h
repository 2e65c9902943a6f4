// Learning from remembered frames. docs/concepts/rehearsal.md has the formulas.
#pragma once

#include <array>
#include <cmath>

#include "spikeloop/agents/rules/rehearsal/famine.h"
#include "spikeloop/agents/rules/rehearsal/network/value_network.h"
#include "spikeloop/agents/rules/rehearsal/policy.h"

namespace spikeloop::rehearsal {

/// Running statistics of the trainer's targets. They set the size of its steps, so the size of a
/// body's rewards does not matter.
struct TargetStatistics {
  struct Horizon {
    double mean = 0;           ///< Of the targets.
    double variance = 0;       ///< Of the targets.
    double squared_error = 0;  ///< The mean squared difference between prediction and target.
  };

  std::array<Horizon, kHorizons> horizons;
  double bonus = 0;  ///< The mean of the bonuses for novelty and lure.
  double steps = 0;

  double usual_error() const { return std::sqrt(horizons[0].squared_error); }

  void Persist(Archive& archive);
};

/// All that the agent has learned. Another agent with the same layers can take it over.
struct Knowledge {
  Motor motor;
  ValueNetwork network;
  FrameStore store;
  Experience experience;
  TargetStatistics statistics;
  Wavering wavering;
  Famine famine;
  Ports sensors;  ///< Those of the body from which it last learned.
};

/// Holds only working space, so it need not be saved.
class Trainer {
 public:
  explicit Trainer(const RehearsalSettings& settings);

  /// Draws runs of frames, and takes one step of the weights. The store must have more frames than
  /// a run.
  void Step(const InputCode& code, Knowledge& knowledge, Random& random);

 private:
  void Respond(const InputCode& code, const Knowledge& knowledge, int first);
  double BonusFor(std::span<const Sensation> reached, const Knowledge& knowledge) const;
  /// Finds what the agent would do now, given these outputs: the best option of each choice, or for
  /// a graded one the chance of each option.
  void Intend(const Knowledge& knowledge, const Preference& preference, const Row& outputs);
  /// Returns what the options that were taken are expected to lose against those intended.
  float LossOf(std::span<const Choice> choices, const Row& outputs, int horizon,
               std::span<const Option> taken) const;
  /// Adds `credit` times the derivatives of LossOf to `derivatives_`.
  void CreditLoss(std::span<const Choice> choices, int horizon, std::span<const Option> taken,
                  float credit);
  void Correct(Knowledge& knowledge, const FrameStore::Run& run);

  RehearsalSettings settings_;
  Recollection recollection_;
  std::vector<Replay> replays_;  ///< Of each frame of a run, and of the one after it.
  Row slow_currents_;
  Row by_currents_;  ///< The derivatives of the loss by the slow currents.
  std::array<float, kHorizons> usual_errors_{};
  TargetStatistics sums_;  ///< Over the frames of this step.
  Row units_;  ///< The natural size of each output, times its share of the learning rate.
  Activity derivatives_;  ///< By the outputs.
  std::vector<int> best_;
  std::vector<float> chances_;  ///< Those of each graded choice in turn.
  float crowding_ = 1;          ///< What the steps of the advantages are divided by.
};

}  // namespace spikeloop::rehearsal
