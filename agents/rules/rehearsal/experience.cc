#include "spikeloop/agents/rules/rehearsal/experience.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::rehearsal {
namespace {

/// The usual reward follows about this many frames.
constexpr double kRewardFrames = 10'000;
/// If the counts of tries would be more than this many, distant synapses share theirs.
constexpr std::size_t kMostTries = 1 << 20;

float NoveltyOf(float visits) {
  const float root = std::sqrt(visits);
  return 1 / (root * std::sqrt(root));
}

}  // namespace

void Experience::Renew() {
  frames_ = terminations_ = 0;
  rewarded_ = false;
  usual_reward_ = largest_reward_ = kNoReward;
}

void Experience::Fit(int synapses, std::span<const Choice> choices, bool forget) {
  visits_.resize(synapses, 1);
  novelties_.resize(synapses, 1);
  if (forget) tries_.clear();
  options_ = 0;
  for (const Choice& choice : choices) options_ += choice.options;
  if (options_ > 0) tries_.resize(std::min(visits_.size(), kMostTries / options_) * options_, 1);
}

void Experience::NoteOutcome(const Outcome& outcome) {
  const double size = std::abs(outcome.reward);
  ++frames_;
  if (outcome.end == EpisodeEnd::kTerminated) ++terminations_;
  rewarded_ |= outcome.reward > 0;
  const double share = 1 / std::min(frames_, kRewardFrames);
  const double square = (1 - share) * usual_reward_ * usual_reward_ + share * size * size;
  largest_reward_ = std::max(largest_reward_, size);
  usual_reward_ = std::clamp(std::sqrt(square), kNoReward, largest_reward_);
}

void Experience::NoteSensations(std::span<const Sensation> sensations) {
  for (const Sensation sensation : sensations) {
    highest_rate_ = std::clamp(sensation.rate(), highest_rate_, Sensation::kFullRate);
    float& visits = visits_[sensation.synapse()];
    visits += static_cast<float>(sensation.rate()) / Sensation::kFullRate;
    novelties_[sensation.synapse()] = NoveltyOf(visits);
  }
}

std::size_t Experience::FirstTry(Sensation sensation) const {
  return sensation.synapse() * options_ % tries_.size();
}

void Experience::NoteOptions(const InputCode& code, const Moment& moment) {
  for (const Sensation sensation : moment.sensations) {
    std::size_t first = FirstTry(sensation);
    for (std::size_t i = 0; i < code.choices.size(); ++i) {
      tries_[first + moment.options[i]] += code.Amount(sensation);
      first += code.choices[i].options;
    }
  }
}

float Experience::Novelty(std::span<const Sensation> sensations) const {
  float sum = 0;
  int rates = 0;
  for (const Sensation sensation : sensations) {
    sum += static_cast<float>(sensation.rate()) * novelties_[sensation.synapse()];
    rates += sensation.rate();
  }
  return rates > 0 ? sum / static_cast<float>(rates) : 0;
}

void Experience::Untried(std::span<const Sensation> sensations, std::vector<float>& untried) const {
  untried.assign(options_, 0);
  float rates = 0;
  for (const Sensation sensation : sensations) rates += static_cast<float>(sensation.rate());
  for (const Sensation sensation : sensations) {
    const float share = static_cast<float>(sensation.rate()) / rates;
    const float* const tries = &tries_[FirstTry(sensation)];
    for (std::size_t i = 0; i < untried.size(); ++i)
      untried[i] += share / (tries[i] * tries[i] * tries[i]);
  }
}

void Experience::Persist(Archive& archive, int synapses, std::span<const Choice> choices) {
  if (archive.restoring()) Fit(synapses, choices, true);
  archive.Value(frames_, 0, limits::kTicks);
  archive.Value(terminations_, 0, frames_);
  archive.Value(rewarded_);
  archive.Value(largest_reward_, kNoReward, Outcome::kLargestReward);
  archive.Value(usual_reward_, kNoReward, largest_reward_);
  archive.Value(highest_rate_, 0, Sensation::kFullRate);
  for (std::vector<float>* counts : {&visits_, &tries_}) {
    archive.Floats(*counts);
    archive.Require(std::ranges::all_of(*counts, [](float count) { return count >= 1; }));
  }
  if (archive.restoring()) std::ranges::transform(visits_, novelties_.begin(), NoveltyOf);
}

}  // namespace spikeloop::rehearsal
