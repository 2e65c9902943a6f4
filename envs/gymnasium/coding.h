// The whole translation between a Gymnasium environment and spikes. It is fixed when it is made,
// and calls no Python. docs/guide/gymnasium-tasks.md describes it.
#pragma once

#include "spikeloop/core/session/hosting.h"
#include "spikeloop/envs/gymnasium/action_code.h"
#include "spikeloop/envs/gymnasium/observation_code.h"
#include "spikeloop/envs/gymnasium/probe.h"

namespace spikeloop::gymnasium {

/// What the coding keeps for one instance of the environment.
struct Instance {
  Random random;  ///< Breaks ties between actions.
  double episode_return = 0;
  double episode_steps = 0;

  void Persist(Archive& archive);
};

class Coding {
 public:
  /// Throws UserError if the task does not fit a body's limits.
  Coding(const Task& task, const Survey& survey, int frame_ticks);

  /// Returns the body's wiring, timing and metrics.
  BodyDescription Describe() const;
  const ActionCode& actions() const { return actions_; }
  const ObservationCode& observations() const { return observations_; }

  /// Returns the frame for an instance's first observation.
  HostedFrame Start(std::span<const double> observation) const;
  /// Returns the frame for the answer to an action. A reward beyond limits::kWeight makes a spike
  /// of that weight.
  HostedFrame Step(const Transition& transition, Instance& instance) const;

 private:
  /// From 0 to 1.
  double ScoreOf(double episode_return) const;

  ActionCode actions_;
  ObservationCode observations_;
  int frame_ticks_;
  double step_seconds_;
  double threshold_;  ///< 0 if there is none.
  double random_return_;
  bool may_be_unstable_;
};

}  // namespace spikeloop::gymnasium
