// How the level of a graded port is left to chance. Neighbouring levels have similar effects, so it
// costs little to try one that is nearly the best, and the agent does so in every frame.
#pragma once

#include <span>

#include "spikeloop/agents/rules/rehearsal/rehearsal_settings.h"
#include "spikeloop/core/io/archive.h"

namespace spikeloop::rehearsal {

class Wavering {
 public:
  /// Turns the preferences for a choice's options into their chances, in place. `usual_error` is
  /// that of the long horizon. Returns how even the chances are, from 0 to 1.
  double ToChances(std::span<float> preferences, double usual_error) const;

  /// Moves the temperature a little, so that the evenness comes nearer to what the settings want
  /// after this many calls.
  void Steer(double evenness, const RehearsalSettings& settings);

  void Persist(Archive& archive);

 private:
  double temperature_ = 0.1;  ///< In units of the usual error.
  double frames_ = 0;
};

}  // namespace spikeloop::rehearsal
