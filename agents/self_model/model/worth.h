// Measures how well the agent is doing, from its rewards alone.
#pragma once

#include <utility>

#include "spikeloop/core/io/archive.h"

namespace spikeloop::self_model {

/// The worth of a stretch of frames is the mean, over those frames, of the discounted rewards from
/// that frame to the end of its episode. It rises with success in any task, whether that means
/// ending episodes early or making them last.
class Worth {
 public:
  int frames() const { return frames_; }

  /// Adds a frame, with the reward that the last action earned.
  void Add(double reward, bool ended) {
    reach_ = kDiscount * reach_ + 1;
    sum_ += reach_ * reward;
    if (ended) reach_ = 0;
    ++frames_;
  }
  /// Returns the worth of the frames so far, and starts a new stretch.
  double Take() { return std::exchange(sum_, 0) / std::exchange(frames_, 0); }

  void Persist(Archive& archive, int most_frames) {
    archive.Value(frames_, 0, most_frames - 1);
    archive.Value(reach_, 0, 2 / (1 - kDiscount));
    archive.Value(sum_, -1e15, 1e15);
  }

 private:
  static constexpr double kDiscount = 0.97;

  int frames_ = 0;
  double reach_ = 0;  ///< The summed discounts with which a reward now counts for earlier frames.
  double sum_ = 0;
};

}  // namespace spikeloop::self_model
