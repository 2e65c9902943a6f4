// Finds the ranges of an environment's observations by playing it at random, before any session
// starts. The actions have a fixed seed, so the result depends on the environment alone.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/spike.h"
#include "spikeloop/envs/gymnasium/action_code.h"
#include "spikeloop/envs/gymnasium/value_code.h"

namespace spikeloop::gymnasium {

/// What an environment answers to an action. After the end of an episode, `observation` is the
/// first of the next.
struct Transition {
  /// Why an episode was truncated before its time.
  enum class Mishap {
    kNone,
    kUnstable,  ///< The physics has failed.
    kLost,      ///< There was no step, because a saved state did not fit.
  };

  std::vector<double> observation;
  double reward = 0;
  EpisodeEnd end = EpisodeEnd::kNone;
  Mishap mishap = Mishap::kNone;
  std::string state = {};          ///< What the environment needs to go on from here, if it can.
  std::vector<Shape> shapes = {};  ///< Its own picture, if it has one and was asked for it.
};

struct Survey {
  std::vector<ValueRange> ranges;  ///< One for each value of the observation.
  double random_return = 0;        ///< The mean return of the probe's episodes, or 0 if none ended.
};

/// Gives an action to the probe's own instance of the environment.
using TakeStep = std::function<const Transition&(std::span<const double> action)>;

/// Takes `steps` steps from the observation `first`, or fewer if the observations are very large.
Survey ProbeEnvironment(const Task& task, const std::vector<double>& first, int steps,
                        const TakeStep& step);

}  // namespace spikeloop::gymnasium
