#pragma once

#include <memory>
#include <optional>

#include "spikeloop/core/event.h"
#include "spikeloop/envs/faults/kinds.h"

namespace spikeloop {

/// What a fault needs to know about the body that it affects.
struct FaultContext {
  const BodyDescription& body;
  std::size_t capacity = 0;  ///< The most spikes that one frame of a line may hold.
  Random random;             ///< The stream from which all the body's faults derive theirs.
};

/// One fault on one body: a kind, a target and a schedule.
class Fault {
 public:
  /// The fault's random stream follows from its kind, its target and the tick at which it is
  /// `added`, so other faults do not disturb it. `twin` numbers the faults that agree in all three.
  /// Throws KeyError for a bad spec.
  Fault(FaultSpec spec, Ticks added, int twin, const FaultContext& context);
  /// Makes a fault that acts as `original` would from now on. Its spec() may be empty.
  Fault(Fault& original, const FaultContext& context);

  /// The spec has every setting filled in.
  const FaultSpec& spec() const { return spec_; }
  Ticks added() const { return added_; }
  int twin() const { return twin_; }
  /// A fault acts either on the spikes of a line, or on the body's setting of this index.
  std::optional<Line> line() const {
    return spike_fault_ ? std::optional(spike_fault_->line()) : std::nullopt;
  }
  std::optional<std::size_t> setting() const {
    return spike_fault_ ? std::nullopt : std::optional(setting_);
  }

  /// For each frame, call BeginFrame, then ChangeBody, and then Apply for each line.
  void BeginFrame(Ticks tick) { strength_ = cleared_ ? 0 : schedule_.StrengthAt(tick); }
  /// Moves the targeted setting toward the fault's value, in proportion to the fault's strength.
  /// Returns whether it changed a setting.
  bool ChangeBody(const Fields& settings) const;
  void Apply(Line line, Spikes& spikes, SideEffects& effects) {
    if (spike_fault_ && spike_fault_->line() == line)
      spike_fault_->Apply(strength_, spikes, effects);
  }

  /// Ends the fault. It still delivers the spikes that it has been delaying.
  void Clear() { cleared_ = true; }
  bool InForceAt(Ticks tick) const { return !cleared_ && !schedule_.OverAt(tick); }
  /// Whether the fault has ended and has no spikes left to deliver, so that it can be dropped.
  bool SpentAt(Ticks tick) const {
    return !InForceAt(tick) && !(spike_fault_ && spike_fault_->Holding());
  }

  /// Saves or restores the state, except for the constructor's arguments.
  void Persist(Archive& archive);

 private:
  void AimAtSetting(const BodyDescription& body);

  FaultSpec spec_;
  Ticks added_;
  int twin_;
  Schedule schedule_;
  double strength_ = 0;
  bool cleared_ = false;
  std::unique_ptr<SpikeFault> spike_fault_;
  /// A fault of the kind `setting` has no spike_fault_. It moves the setting of this index to
  /// value_.
  std::size_t setting_ = 0;
  double value_ = 0;
};

using FaultHost = FaultContext;  ///< An older name, which programs may still use.

}  // namespace spikeloop
