#include "spikeloop/agents/self_model/response/contest.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr int kTurnFrames = 400;
/// The number of turns over which each controller's worth is averaged.
constexpr double kLearnerTurns = 8;
constexpr double kFallbackTurns = 30;

}  // namespace

bool Contest::Note(double reward, bool ended, const Tuning& tuning) {
  worth_.Add(reward, ended);
  if (worth_.frames() < kTurnFrames) return false;

  if (falling_back_) {
    fallback_.Add(worth_.Take(), kFallbackTurns);
  } else {
    learner_.Add(worth_.Take(), kLearnerTurns);
  }
  ++turns_;
  ++waited_;
  const bool changed = falling_back_ != ShouldFallBack(tuning);
  if (changed) {
    falling_back_ = !falling_back_;
    waited_ = 0;
  }
  return changed;
}

bool Contest::ShouldFallBack(const Tuning& tuning) const {
  if (learner_.count < 2) return false;
  if (fallback_.count < 2) return true;
  const double variance = std::max(learner_.variance, fallback_.variance);
  const double error = std::sqrt(variance / learner_.count + variance / fallback_.count);
  const double lead = fallback_.mean - learner_.mean;
  // Even while it is behind, the learner needs turns to learn from. They grow rarer with time.
  if (lead > tuning.fallback_lead * error)
    return !falling_back_ || waited_ < std::min<std::int64_t>(1 + turns_ / 10, 9);
  // The fallback is tried again now and then, for as long as it could still be the better one.
  return !falling_back_ && lead > -2 * error && waited_ >= 9;
}

void Contest::Persist(Archive& archive) {
  learner_.Persist(archive);
  fallback_.Persist(archive);
  archive.Value(turns_, 0, limits::kTicks);
  archive.Value(waited_, 0, turns_);
  archive.Value(falling_back_);
  worth_.Persist(archive, kTurnFrames);
}

}  // namespace spikeloop::self_model
