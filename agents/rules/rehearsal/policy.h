// How the agent chooses its options from the network's outputs, and when it acts at random instead.
#pragma once

#include <algorithm>

#include "spikeloop/agents/rules/rehearsal/experience.h"
#include "spikeloop/agents/rules/rehearsal/rehearsal_settings.h"
#include "spikeloop/agents/rules/rehearsal/wavering.h"

namespace spikeloop::rehearsal {

/// Returns a frame's stimulation, as a share of what a very hungry body sends.
double StimulationOf(const Frame& frame, int ticks);

/// Blends an option's advantages over the two horizons into one preference. The short horizon is
/// learned sooner, and the long one is nearer to the task, so the weight moves from one to the
/// other.
class Preference {
 public:
  Preference(const RehearsalSettings& settings, const Experience& experience);

  float Of(const Row& outputs, const Choice& choice, int option) const {
    return long_weight_ * choice.Advantage(outputs, 0, option) +
           short_weight_ * choice.Advantage(outputs, 1, option);
  }
  /// Sets the chance of each option of a graded choice, and returns how even those chances are.
  double Chances(const Row& outputs, const Choice& choice, const Wavering& wavering,
                 double usual_error, std::span<float> chances) const {
    for (int option = 0; option < choice.options; ++option)
      chances[option] = Of(outputs, choice, option);
    return wavering.ToChances(chances, usual_error);
  }
  /// Returns the first option with the highest preference.
  int Best(const Row& outputs, const Choice& choice) const {
    int best = 0;
    float most = Of(outputs, choice, 0);
    for (int option = 1; option < choice.options; ++option) {
      const float preference = Of(outputs, choice, option);
      best = preference > most ? option : best;
      most = std::max(most, preference);
    }
    return best;
  }

 private:
  float short_weight_;
  float long_weight_;
};

class Policy {
 public:
  /// What a choice is made from.
  struct Situation {
    const Frame& frame;
    int ticks;
    std::span<const Sensation> sensations;
    const Row& outputs;
    bool learning;
    double usual_error;   ///< That of the long horizon.
    Wavering& wavering;   ///< It is steered while the agent learns.
    double restlessness;  ///< See Famine.
    bool needs_gait;
  };

  /// Forgets the present trial, and the wait for a reward.
  void Restart(std::span<const Choice> choices);

  /// Returns an option for each choice. The result is valid until the next call.
  std::span<const Option> Choose(const RehearsalSettings& settings, const Experience& experience,
                                 std::span<const Choice> choices, const Situation& situation,
                                 Random& random);

  void Persist(Archive& archive, std::span<const Choice> choices);

 private:
  /// A trial holds random options of some choices, for one or more frames. This may start one.
  void ConsiderTrial(const RehearsalSettings& settings, const Experience& experience,
                     std::span<const Choice> choices, const Situation& situation, Random& random);
  /// A stumble is a trial that holds a random level of every graded choice. This may start one.
  void ConsiderStumble(const RehearsalSettings& settings, const Experience& experience,
                       std::span<const Choice> choices, const Situation& situation, Random& random);
  /// Draws the option of each graded choice.
  void Waver(const RehearsalSettings& settings, const Experience& experience,
             std::span<const Choice> choices, const Situation& situation, Random& random);

  std::vector<Option> options_;
  std::vector<int> tried_;  ///< The option that the trial holds, for each choice.
  int trial_frames_ = 0;    ///< How many frames of the trial are left.
  bool stumbling_ = false;  ///< Whether the trial is a stumble.
  int waited_ = 0;          ///< [frames] Since the last reward, up to a limit.
  std::vector<float> untried_;
  std::vector<float> chances_;
};

}  // namespace spikeloop::rehearsal
