#include "spikeloop/agents/rules/rehearsal/policy.h"

#include <array>
#include <cmath>

#include "spikeloop/core/portable_math.h"

namespace spikeloop::rehearsal {
namespace {

constexpr int kFree = -1;          ///< Marks a choice that takes no part in the trial.
constexpr int kLongestTrial = 60;  ///< [frames]
/// Trials are half as long after this many episodes have terminated.
constexpr double kTrialEpisodes = 2;
constexpr double kMostExploration = 0.95;

/// [frames] Graded ports join the trials after this long without a reward. Wavering alone does not
/// get far enough to find a rare one.
constexpr int kBarrenFrames = 200;

/// A gait has become a routine when the usual error is below this share of the usual reward.
constexpr double kRoutineError = 0.25;
constexpr int kLongestStumble = 20;  ///< [frames]

/// Hunger is half its most after this many frames without a reward.
constexpr int kPatience = 70;
constexpr int kLongestWait = 1000 * kPatience;  ///< [frames] A longer wait counts as this.
constexpr double kFullStimulation = 0.2;        ///< [spikes per tick]

/// For a channel that is a choice of its own, how many of 20 trials take each option. Silence is
/// the most common, because the channels of a body often oppose each other.
constexpr std::array<int, 20> kTrialOptions = {1, 1, 1, 1, 1, 1, 2, 2, 2, 3};

double Square(double x) { return x * x; }

/// Returns a number of frames whose logarithm is uniform.
int DrawLength(double log_longest, Random& random) {
  return static_cast<int>(std::lround(portable::Exp(log_longest * random.Uniform())));
}

}  // namespace

double StimulationOf(const Frame& frame, int ticks) {
  return static_cast<double>(frame.stimulation.size()) / ticks / kFullStimulation;
}

Preference::Preference(const RehearsalSettings& settings, const Experience& experience)
    : short_weight_(static_cast<float>(settings.short_frames /
                                       (2 * settings.short_frames + experience.frames() + 1))),
      long_weight_(1 - short_weight_) {}

void Policy::Restart(std::span<const Choice> choices) {
  options_.assign(choices.size(), 0);
  tried_.assign(choices.size(), kFree);
  trial_frames_ = waited_ = 0;
}

void Policy::ConsiderTrial(const RehearsalSettings& settings, const Experience& experience,
                           std::span<const Choice> choices, const Situation& situation,
                           Random& random) {
  const double youth = 1 / (1 + Square(experience.frames() / settings.exploration_frames +
                                       experience.terminations() / settings.exploration_episodes));
  double share = settings.least_exploration;
  if (situation.learning) share += settings.exploration * youth;
  double hunger = StimulationOf(situation.frame, situation.ticks) * waited_ / (waited_ + kPatience);
  // A body may have nothing but punishments to give, and the agent must not hunger for ever in it.
  if (!experience.rewarded()) hunger *= 1 - experience.Maturity(settings.maturity_rewards);
  share = std::min(share + settings.hunger * situation.restlessness * hunger, kMostExploration);

  // Trials fill `share` of the frames.
  const double extra =
      (kLongestTrial - 1) * youth / (1 + Square(experience.terminations() / kTrialEpisodes));
  const double log_longest = extra < 0.5 ? 0 : portable::Log(1 + extra);
  const double mean_length = extra < 0.5 ? 1 : extra / log_longest;
  if (!random.Chance(share / (share + mean_length * (1 - share)))) return;
  trial_frames_ = DrawLength(log_longest, random);
  const std::size_t sure = random.Below(static_cast<int>(choices.size()));
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (i != sure && !random.Chance(settings.trial_breadth)) {
      tried_[i] = kFree;
    } else if (choices[i].exclusive) {
      tried_[i] = random.Below(choices[i].options);
    } else {
      tried_[i] = kTrialOptions[random.Below(kTrialOptions.size())];
    }
  }
}

// In a routine, the remembered frames come to show nothing else. The agent would forget all other
// states, and its first slip would bring errors so large that learning from them wrecks the gait.
void Policy::ConsiderStumble(const RehearsalSettings& settings, const Experience& experience,
                             std::span<const Choice> choices, const Situation& situation,
                             Random& random) {
  stumbling_ = situation.needs_gait && situation.learning && situation.usual_error > 0 &&
               situation.usual_error < kRoutineError * experience.usual_reward() &&
               random.Chance(settings.stumbling);
  if (!stumbling_) return;
  trial_frames_ = DrawLength(portable::Log(kLongestStumble), random);
  for (std::size_t i = 0; i < choices.size(); ++i)
    tried_[i] = choices[i].graded ? random.Below(choices[i].options) : kFree;
}

std::span<const Option> Policy::Choose(const RehearsalSettings& settings,
                                       const Experience& experience,
                                       std::span<const Choice> choices, const Situation& situation,
                                       Random& random) {
  waited_ = situation.frame.rewards.empty() ? std::min(waited_ + 1, kLongestWait) : 0;
  if (trial_frames_ == 0) ConsiderStumble(settings, experience, choices, situation, random);
  if (trial_frames_ == 0) ConsiderTrial(settings, experience, choices, situation, random);
  const bool in_trial = trial_frames_ > 0;
  if (in_trial) --trial_frames_;

  const Preference preference(settings, experience);
  const auto optimism =
      static_cast<float>(situation.learning ? settings.optimism * experience.largest_reward() : 0);
  experience.Untried(situation.sensations, untried_);
  auto untried = untried_.begin();
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (choices[i].graded) {
      untried += choices[i].options;
      continue;
    }
    float most = -HUGE_VALF;
    int ties = 0;
    for (int option = 0; option < choices[i].options; ++option) {
      const float appeal =
          preference.Of(situation.outputs, choices[i], option) + optimism * *untried++;
      if (!(appeal >= most)) continue;
      ties = appeal > most ? 1 : ties + 1;
      if (ties == 1 || random.Below(ties) == 0) options_[i] = static_cast<Option>(option);
      most = appeal;
    }
  }
  Waver(settings, experience, choices, situation, random);
  for (std::size_t i = 0; in_trial && i < choices.size(); ++i) {
    if (tried_[i] != kFree && (!choices[i].graded || stumbling_ || waited_ >= kBarrenFrames))
      options_[i] = static_cast<Option>(tried_[i]);
  }
  return options_;
}

void Policy::Waver(const RehearsalSettings& settings, const Experience& experience,
                   std::span<const Choice> choices, const Situation& situation, Random& random) {
  const Preference preference(settings, experience);
  double evenness = 0;
  int graded = 0;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (!choices[i].graded) continue;
    ++graded;
    chances_.resize(choices[i].options);
    evenness += preference.Chances(situation.outputs, choices[i], situation.wavering,
                                   situation.usual_error, chances_);
    int option = 0;
    auto rest = static_cast<float>(random.Uniform());
    while (option + 1 < choices[i].options && (rest -= chances_[option]) >= 0) ++option;
    options_[i] = static_cast<Option>(option);
  }
  if (graded > 0 && situation.learning && situation.usual_error > 0)
    situation.wavering.Steer(evenness / graded, settings);
}

void Policy::Persist(Archive& archive, std::span<const Choice> choices) {
  options_.resize(choices.size());
  tried_.resize(choices.size());
  for (std::size_t i = 0; i < choices.size(); ++i)
    archive.Value(tried_[i], kFree, choices[i].options - 1);
  // The sign marks a stumble, so states that were saved without stumbles have the same layout.
  int signed_frames = stumbling_ ? -trial_frames_ : trial_frames_;
  archive.Value(signed_frames, -kLongestStumble, kLongestTrial);
  stumbling_ = signed_frames < 0;
  trial_frames_ = std::abs(signed_frames);
  archive.Value(waited_, 0, kLongestWait);
}

}  // namespace spikeloop::rehearsal
