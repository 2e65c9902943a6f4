#include "spikeloop/agents/rules/rehearsal/famine.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace spikeloop::rehearsal {
namespace {

/// Only a stimulation above this share leads to a famine. One that rises anew in each episode stays
/// below it on average.
constexpr double kBearableStimulation = 0.75;
/// Before a famine, the agent must once have earned this many rewards in a row with less than this
/// want. One that has yet to learn the way needs its random trials.
constexpr int kPlentyRewards = 50;
constexpr double kEasyWant = 0.05;
/// A famine is over after this many rewards.
constexpr double kRecoveryRewards = 400;
constexpr double kFamishedCuriosity = 10;
constexpr double kFamishedRestlessness = 0.2;

}  // namespace

bool Famine::Note(double stimulation, bool rewarded) {
  if (rewarded) {
    if (easy_rewards_ < kPlentyRewards) easy_rewards_ = want_ < kEasyWant ? easy_rewards_ + 1 : 0;
    want_ = 0;
    severity_ = std::max(severity_ - 1 / kRecoveryRewards, 0.0);
    return false;
  }
  const double excess = (stimulation - kBearableStimulation) / (1 - kBearableStimulation);
  want_ = std::clamp(want_ + excess / kOnsetFrames, 0.0, 1.0);
  return want_ == 1 && easy_rewards_ == kPlentyRewards && std::exchange(severity_, 1) == 0;
}

double Famine::curiosity() const { return std::lerp(1, kFamishedCuriosity, severity_); }

double Famine::restlessness() const { return std::lerp(1, kFamishedRestlessness, severity_); }

void Famine::Persist(Archive& archive) {
  archive.Value(want_, 0, 1);
  archive.Value(severity_, 0, 1);
  archive.Value(easy_rewards_, 0, kPlentyRewards);
}

}  // namespace spikeloop::rehearsal
