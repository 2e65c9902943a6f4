// A host that this program has started itself, and that therefore needs no connection to a server.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "spikeloop/core/session/hosting.h"

namespace spikeloop {

/// It has no thread: whoever waits for its frames calls it. Only one thread at a time may call Ask
/// and Receive. Both throw if the host has failed, and it is then of no further use.
class LocalHost {
 public:
  LocalHost() = default;
  LocalHost(const LocalHost&) = delete;
  LocalHost& operator=(const LocalHost&) = delete;
  virtual ~LocalHost() = default;

  virtual const BodyDescription& offer() const = 0;
  /// The most replicas whose frames are sure to fit into one session.
  virtual int most_replicas() const = 0;
  /// Whether it fills in HostedFrame::state, and takes it back in InstanceStep::state.
  virtual bool saves_state() const { return false; }

  /// Discards the `released` instances, and begins the steps without waiting for them. `draw` asks
  /// for pictures. An earlier question whose frames were not received is forgotten.
  virtual void Ask(std::span<const std::uint64_t> released, std::span<const InstanceStep> steps,
                   bool draw) = 0;
  /// Returns a frame for each of those steps, or nothing if they take more than a moment. In that
  /// case, call it again.
  virtual std::optional<std::vector<HostedFrame>> Receive() = 0;
};

}  // namespace spikeloop
