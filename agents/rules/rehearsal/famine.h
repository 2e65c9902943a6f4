// What the agent does when a body that it used to feed has long been very hungry. Random actions
// have then failed to find a reward, so the agent relies on them less, and on novelty more.
#pragma once

#include "spikeloop/core/io/archive.h"

namespace spikeloop::rehearsal {

class Famine {
 public:
  /// [frames] A famine begins after this long at full stimulation.
  static constexpr int kOnsetFrames = 1000;

  /// Notes a frame, whose `stimulation` is a share of the full one. Returns whether a famine has
  /// begun after a time of plenty.
  bool Note(double stimulation, bool rewarded);

  /// The factors on the settings `novelty` and `hunger`. Both are 1 until the first famine.
  double curiosity() const;
  double restlessness() const;

  /// Whether it is as it was at the start.
  bool absent() const { return want_ == 0 && severity_ == 0 && easy_rewards_ == 0; }

  void Persist(Archive& archive);

 private:
  double want_ = 0;      ///< How near a famine is, from 0 to 1.
  double severity_ = 0;  ///< It is 1 during a famine, and falls with each reward.
  int easy_rewards_ = 0;
};

}  // namespace spikeloop::rehearsal
