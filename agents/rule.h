#pragma once

#include "spikeloop/agents/network.h"

namespace spikeloop {

/// A way of learning. It sees the network and the frame's spikes, and nothing else.
class Rule {
 public:
  virtual ~Rule() = default;

  /// How the network's layers are to gather their gradient.
  virtual TraceSettings trace() const = 0;

  /// Comes between the network's BeginFrame and EndFrame. Runs as much of the frame as it needs.
  virtual void Learn(Network& network, const Frame& frame, int ticks) = 0;

  /// The network has a new body, or was frozen: its logs are empty, and what they held is gone.
  virtual void Restart(const Network& /*network*/) {}

  /// Takes over what another rule of the same kind has learned.
  virtual void Adopt(const Rule& /*trained*/) {}

  /// `network` is restored first.
  virtual void Persist(Archive& /*archive*/, const Network& /*network*/) {}
};

}  // namespace spikeloop
