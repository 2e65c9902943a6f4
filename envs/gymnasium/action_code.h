// Turns a frame's actuator spikes into an action. Each value of the action has one exclusive port.
#pragma once

#include <span>
#include <vector>

#include "spikeloop/core/random.h"
#include "spikeloop/core/spike.h"
#include "spikeloop/envs/gymnasium/spaces.h"

namespace spikeloop::gymnasium {

class ActionCode {
 public:
  static constexpr int kLevels = 5;  ///< The channels for a value of a Box.

  /// Throws UserError if the action needs more ports or channels than a body may have.
  explicit ActionCode(const Parts& parts);

  const Ports& ports() const { return ports_; }

  /// Overwrites `action`. A choice goes to the channel with the most spikes, and `random` breaks a
  /// tie. A Box's value is the mean of the spikes' levels, or the middle level if there are none.
  void Decode(std::span<const Spike> spikes, Random& random, std::vector<double>& action) const;

 private:
  struct Value {
    bool box = false;
    double low = 0;  ///< `low` and `high` are a Box's first and last level.
    double high = 0;
  };

  Ports ports_;
  std::vector<Value> values_;
  int channels_ = 0;
};

}  // namespace spikeloop::gymnasium
