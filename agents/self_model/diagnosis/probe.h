// Moves the body at random for a moment, so that its frames show what each actuator does.
#pragma once

#include "spikeloop/agents/rules/learner.h"
#include "spikeloop/agents/self_model/model/body_model.h"

namespace spikeloop::self_model {

/// It repeats short stretches of what the young agent did, because the model knows those actions
/// best, and because they suit any body.
class Probe {
 public:
  /// `first` is the number of the first frame after the alarm. Until Stir, the probe only watches.
  explicit Probe(std::int64_t first) : first_(first) {}

  std::int64_t first() const { return first_; }
  /// Begins to move the body. `frame` is the number of the first frame that this will cause.
  void Stir(std::int64_t frame) { stirred_ = frame; }
  std::optional<std::int64_t> stirred() const { return stirred_; }

  /// The controller goes on learning while the probe watches. This is a copy from before, to go
  /// back to if the body turns out to have changed. It is null if the probe has stirred from the
  /// start.
  std::unique_ptr<Learner>& unspoilt() { return unspoilt_; }

  /// Says that this share of the actuator spikes may get lost. The probe then sends as many more in
  /// some stretches as would make up for that.
  void Suspect(double loss);
  bool amplifies() const { return factor_ > 1; }

  /// Replaces the controller's answer to the frame of this number, in most frames after Stir.
  void Act(const BodyModel& model, std::int64_t frame, const Tuning& tuning, Random& random,
           Spikes& actuators);

  /// Before restoring a probe that began by watching, give it a new learner as `unspoilt`.
  void Persist(Archive& archive);

 private:
  /// Single spikes show losses that a burst would hide, and strong bursts show whether more spikes
  /// would get through.
  enum class Manner : std::uint8_t { kAsItWas, kSingle, kStrong, kController };

  void Choose(const BodyModel& model, std::int64_t frames, const Tuning& tuning, Random& random);

  std::int64_t first_;
  std::optional<std::int64_t> stirred_;
  std::unique_ptr<Learner> unspoilt_;
  int factor_ = 1;
  int clip_ = 0;
  int step_ = 0;
  int steps_left_ = 0;
  Manner manner_ = Manner::kAsItWas;
};

}  // namespace spikeloop::self_model
