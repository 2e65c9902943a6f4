// Finds the sensor ports in which a change shows that no flaw explains.
#pragma once

#include <string>

#include "spikeloop/agents/self_model/diagnosis/diagnosis.h"

namespace spikeloop::self_model {

/// How well a model has predicted each sensor port, over frames that end no episode.
struct PortFit {
  std::vector<double> surprisals;  ///< [nats] The mean.
  /// [nats] Σ (y − p) · ln(y / p) over the port's slots, where y is a slot's mean share and p its
  /// mean chance. Errors that cancel leave it near 0, unlike a channel that is expected and never
  /// fires.
  std::vector<double> biases;
};

/// Returns the fit of an account to the log's frames from the number `first` to before `end`.
PortFit FitOf(const Account& account, const FrameLog& log, std::int64_t first, std::int64_t end);

/// [nats] Returns by how much those frames' surprisals exceed those of the model's early clips,
/// which have random actions as a probe does.
std::vector<double> RisesInProbe(const Account& account, const FrameLog& log, std::int64_t first);

/// Returns the ports whose sign, in nats, is clear and at least `share` of the largest.
/// It returns none if there are too many to tell of a place.
std::vector<int> PortsThatStandOut(std::span<const double> signs, double share);

/// Returns the ports as the target of a finding, which is empty if they are none.
std::string TargetOf(std::span<const int> ports, const Wiring& wiring);

}  // namespace spikeloop::self_model
