// Stands between the body and the controller, and undoes as much of the flaws as it can. The
// controller then senses and drives something like the body that it was trained on.
#pragma once

#include "spikeloop/agents/self_model/inference/tracker.h"

namespace spikeloop::self_model {

/// Returns the word with which a finding says what Repair does about a flaw.
std::string ResponseTo(const Flaw& flaw);

class Repair {
 public:
  /// Makes a repair that changes nothing.
  explicit Repair(const Anatomy& anatomy) : factors_(anatomy.actuators, 1) {}
  /// Chooses how many more spikes to send into each lossy actuator, by trying some on the model.
  Repair(const BodyModel& model, const ActuatorPath& path, Random& random);

  /// Whether it multiplies the spikes of some actuator.
  bool amplifies() const;

  /// Sets `sensors` to what the body's sensors are believed to send, given the spikes that
  /// `arrived` in the log's newest frame. Call it just after Tracker::Follow.
  void Sense(const BodyModel& model, const FrameLog& log, Tracker& tracker, Random& random,
             Spikes& sensors) const;
  /// Sets `sent` to the spikes that come closest to having the effect of `meant`.
  void Drive(const Anatomy& anatomy, const ActuatorPath& path, const Spikes& meant, Random& random,
             Spikes& sent) const;

  void Persist(Archive& archive);

 private:
  double Distortion(const BodyModel& model, ActuatorPath path, Random random) const;

  std::vector<double> factors_;  ///< The spikes to send for each one that is meant, by channel.
};

}  // namespace spikeloop::self_model
