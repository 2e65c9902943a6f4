// Moves the body at random for a moment, so that its frames show what each actuator does.
#pragma once

#include "spikeloop/agents/self_model/model/body_model.h"

namespace spikeloop::self_model {

/// It repeats short stretches of what the young agent did, because the model knows those actions
/// best, and because they suit any body.
class Probe {
 public:
  /// `first` is the number of the first frame that the probe will cause.
  explicit Probe(std::int64_t first) : first_(first) {}

  std::int64_t first() const { return first_; }

  /// Replaces `actuators` with the next frame's spikes. The model must have clips.
  void Act(const BodyModel& model, Random& random, Spikes& actuators);

  void Persist(Archive& archive);

 private:
  std::int64_t first_;
  int clip_ = 0;
  int step_ = 0;
  int steps_left_ = 0;
};

}  // namespace spikeloop::self_model
