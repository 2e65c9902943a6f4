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

/// The lure has fallen to half after this many rewards, and it ends after this many.
constexpr double kHalfLureRewards = 10;
constexpr double kLastLureRewards = 200;
/// Each earlier frame gets this share of the credit of the one after it, for so many frames.
constexpr float kCreditDecay = 0.8F;
constexpr int kCreditedFrames = 16;
/// A sensor's credit is spread over its visits and this many more, so a rare one is no sure sign.
constexpr float kUnrewardedVisits = 300;
/// No credit can reach this, given the largest reward and the highest rate.
constexpr float kLargestCredit = 1e12F;

float FullFramesOf(Sensation sensation) {
  return static_cast<float>(sensation.rate()) / Sensation::kFullRate;
}

float NoveltyOf(float visits) {
  const float root = std::sqrt(visits);
  return 1 / (root * std::sqrt(root));
}

}  // namespace

void Experience::Renew() {
  frames_ = terminations_ = rewards_ = total_ = 0;
  std::ranges::fill(credits_, 0);
  usual_reward_ = largest_reward_ = kNoReward;
}

void Experience::Fit(int synapses, std::span<const Choice> choices, bool forget) {
  visits_.resize(synapses, 1);
  novelties_.resize(synapses, 1);
  credits_.resize(synapses);
  if (forget) tries_.clear();
  options_ = 0;
  for (const Choice& choice : choices) options_ += choice.options;
  if (options_ > 0) tries_.resize(std::min(visits_.size(), kMostTries / options_) * options_, 1);
}

void Experience::NoteOutcome(const FrameStore& store) {
  const Outcome& outcome = store.outcome(store.size() - 1);
  const double size = std::abs(outcome.reward);
  ++frames_;
  if (outcome.end == EpisodeEnd::kTerminated) ++terminations_;
  if (outcome.reward > 0 && ++rewards_ < kLastLureRewards) CreditSensors(store, outcome.reward);
  total_ += size;
  const double share = 1 / std::min(frames_, kRewardFrames);
  const double square = (1 - share) * usual_reward_ * usual_reward_ + share * size * size;
  largest_reward_ = std::max(largest_reward_, size);
  usual_reward_ = std::clamp(std::sqrt(square), kNoReward, largest_reward_);
}

void Experience::CreditSensors(const FrameStore& store, float reward) {
  float credit = (1 - kCreditDecay) * reward;
  const int newest = store.size() - 1;
  for (int frame = newest; frame >= 0 && frame > newest - kCreditedFrames; --frame) {
    if (frame < newest && store.outcome(frame).end != EpisodeEnd::kNone) break;
    for (const Sensation sensation : store.moment(frame).sensations)
      credits_[sensation.synapse()] += credit * FullFramesOf(sensation);
    credit *= kCreditDecay;
  }
}

void Experience::NoteSensations(std::span<const Sensation> sensations) {
  for (const Sensation sensation : sensations) {
    highest_rate_ = std::clamp(sensation.rate(), highest_rate_, Sensation::kFullRate);
    float& visits = visits_[sensation.synapse()];
    visits += FullFramesOf(sensation);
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

float Experience::Lure(std::span<const Sensation> sensations) const {
  if (rewards_ >= kLastLureRewards || sensations.empty()) return 0;
  float rates = 0;
  float singles = 0;
  float pairs = 0;
  for (const Sensation sensation : sensations) {
    const int synapse = sensation.synapse();
    const auto rate = static_cast<float>(sensation.rate());
    const float term = rate * std::sqrt(credits_[synapse] / (visits_[synapse] + kUnrewardedVisits));
    pairs += 2 * term * singles;
    singles += term;
    rates += rate;
  }
  const auto age = static_cast<float>(rewards_ / kHalfLureRewards);
  return pairs / (rates * rates * (1 + age * age));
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
  archive.Value(rewards_, 0, frames_);
  archive.Value(total_, 0, 2 * frames_ * Outcome::kLargestReward);
  archive.Value(largest_reward_, kNoReward, Outcome::kLargestReward);
  archive.Value(usual_reward_, kNoReward, largest_reward_);
  archive.Value(highest_rate_, 0, Sensation::kFullRate);
  for (std::vector<float>* counts : {&visits_, &tries_}) {
    archive.Floats(*counts);
    archive.Require(std::ranges::all_of(*counts, [](float count) { return count >= 1; }));
  }
  for (float& credit : credits_) archive.Value(credit, 0, kLargestCredit);
  if (archive.restoring()) std::ranges::transform(visits_, novelties_.begin(), NoveltyOf);
}

}  // namespace spikeloop::rehearsal
