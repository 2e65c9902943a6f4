// Between frames and their messages. This is the per-frame path: each function overwrites what its
// target held before, and reuses the memory.
#pragma once

#include <span>

#include "spikeloop/core/link.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop::wire {

/// What the receiver has been told already, and need not be told again.
struct Told {
  std::shared_ptr<const BodyDescription> body;
  std::shared_ptr<const Settings> agent_settings;

  bool Covers(const Observation& observation) const {
    return body == observation.body && agent_settings == observation.agent_settings;
  }
};

/// Updates `told`. Without it, the message is complete.
void WriteObservation(const Observation& from, Told* told, v1::Observation* to);
/// Keeps the body and agent settings that the message leaves out. Throws UserError if it is
/// malformed, or if there is still no body.
void ReadObservation(const v1::Observation& from, Observation& to);

void WriteActions(std::span<const Spikes> from, v1::Spikes* to);
/// Throws UserError if the columns do not fit each other or the number of replicas.
void ReadActions(const v1::Spikes& from, std::span<Spikes> to);

}  // namespace spikeloop::wire
