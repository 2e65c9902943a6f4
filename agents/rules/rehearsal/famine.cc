#include "spikeloop/agents/rules/rehearsal/famine.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace spikeloop::rehearsal {
namespace {

/// Only a stimulation above this share leads to a famine. One that rises anew in each episode stays
/// below it on average.
constexpr double kBearableStimulation = 0.75;
/// A famine is over after this many rewards.
constexpr double kRecoveryRewards = 400;
constexpr double kFamishedCuriosity = 10;
constexpr double kFamishedRestlessness = 0.2;

}  // namespace

bool Famine::Note(double stimulation, bool rewarded) {
  if (rewarded) {
    want_ = 0;
    severity_ = std::max(severity_ - 1 / kRecoveryRewards, 0.0);
    return false;
  }
  const double excess = (stimulation - kBearableStimulation) / (1 - kBearableStimulation);
  want_ = std::clamp(want_ + excess / kOnsetFrames, 0.0, 1.0);
  return want_ == 1 && std::exchange(severity_, 1) == 0;
}

double Famine::curiosity() const { return std::lerp(1, kFamishedCuriosity, severity_); }

double Famine::restlessness() const { return std::lerp(1, kFamishedRestlessness, severity_); }

void Famine::Persist(Archive& archive) {
  archive.Value(want_, 0, 1);
  archive.Value(severity_, 0, 1);
}

}  // namespace spikeloop::rehearsal
