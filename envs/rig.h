// A rig is one body together with its faults. An agent is connected to a rig, so every spike passes
// the faults on its way to or from the body.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "spikeloop/envs/body.h"
#include "spikeloop/envs/faults/fault.h"
#include "spikeloop/envs/hosted/hosted_body.h"

namespace spikeloop {

/// Each step has this order. Faults change the body's settings, and then the actuator spikes. The
/// body steps. Faults then change the sensor, stimulation, reward and punishment spikes, in that
/// order; the punishments include any that faults have caused.
///
/// Several faults on one line or setting act in the order in which they were added, each on the
/// result of those before it.
class Rig {
 public:
  /// Makes the body that `description` describes, which must come from DescribeBody. Faults do not
  /// fill a line beyond `capacity` spikes in one frame.
  Rig(std::shared_ptr<const BodyDescription> description, Random random, std::size_t capacity);

  /// Applies the actuator spikes, and overwrites `frame` with the frame that starts at `tick`.
  void Step(Ticks tick, std::span<const Spike> actuators, Frame& frame);

  // These two may be called only if the body is hosted, which means that a client runs it.
  HostedBody& hosted() const { return dynamic_cast<HostedBody&>(*body_); }
  /// Returns what Step would hand to the body: the actuator spikes and settings as the faults leave
  /// them, and a seed. It changes no later frame.
  InstanceStep Preview(Ticks tick, std::span<const Spike> actuators);

  /// Checks `spec` and makes a fault that is added at `tick`, or throws UserError. Pass the result
  /// to Add, which refuses nothing. With two calls, a fault can be added to several rigs or to
  /// none.
  Fault Prepare(const FaultSpec& spec, Ticks tick) const;
  void Add(Fault fault);

  /// Clears the fault with this id, or every fault if `id` is empty. Spikes that a cleared fault
  /// was delaying still arrive.
  void Clear(std::string_view id, Ticks tick);

  /// The faults include those that have ended, but still have delayed spikes to deliver.
  std::span<const Fault> faults() const { return faults_; }
  /// Returns the actuator spikes that reached the body in the last Step. It may return null if the
  /// rig had no faults, in which case the spikes arrived as they were sent.
  const Spikes* delivered() const { return faulted_ ? &actuators_ : nullptr; }
  const Body& body() const { return *body_; }
  /// The number of spikes dropped so far because faults made more than the capacity.
  std::int64_t overflowed_spikes() const { return effects_.overflowed; }

  /// Saves or restores the body and its faults. The rig that restores must have the same
  /// description and capacity as the one that saved.
  void Persist(Archive& archive);

 private:
  FaultContext FaultsContext() const { return {*description_, capacity_, fault_random_}; }
  /// Applies the faults that act before the body steps: those on settings and on actuators.
  void BeginFrame(Ticks tick, std::span<const Spike> actuators);
  void ChangeSettings();
  void DropSpent(Ticks tick);

  std::shared_ptr<const BodyDescription> description_;
  std::size_t capacity_;
  Random fault_random_;
  std::unique_ptr<Body> body_;
  Fields settings_;
  /// The index of each live setting, and its value without faults.
  std::vector<std::pair<std::size_t, double>> healthy_settings_;
  bool settings_changed_ = false;
  std::vector<Fault> faults_;
  SideEffects effects_;
  bool faulted_ = false;
  Spikes actuators_;
};

}  // namespace spikeloop
