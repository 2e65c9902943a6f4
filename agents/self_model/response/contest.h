// Decides whether a controller that is relearning acts, or the one from before the fault.
#pragma once

#include "spikeloop/agents/self_model/model/census.h"
#include "spikeloop/agents/self_model/model/worth.h"
#include "spikeloop/agents/self_model/tuning.h"

namespace spikeloop::self_model {

/// The two take turns of equal length, and are judged by the Worth of their turns.
class Contest {
 public:
  /// Whether it is the turn of the controller from before the fault.
  bool falling_back() const { return falling_back_; }

  /// Notes the reward that the last frame's action earned. Returns whether the turn has passed to
  /// the other controller.
  bool Note(double reward, bool ended, const Tuning& tuning);

  void Persist(Archive& archive);

 private:
  bool ShouldFallBack(const Tuning& tuning) const;

  Moments learner_;   ///< The worth of the learning controller's latest turns.
  Moments fallback_;  ///< The worth of the other's.
  std::int64_t turns_ = 0;
  std::int64_t waited_ = 0;  ///< The turns since the other controller had one.
  bool falling_back_ = false;

  Worth worth_;  ///< Of this turn so far.
};

}  // namespace spikeloop::self_model
