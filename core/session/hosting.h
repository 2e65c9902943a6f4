// What passes between a session and its host, which is a client that runs the session's body. The
// host keeps one instance of the body for each replica. docs/guide/hosting.md explains hosting.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

/// The state of a session's host. kNone means that the body needs none. In each state after kReady,
/// the session stands still until the cause has gone or its body is swapped; Explain gives the
/// cause.
enum class HostStatus { kNone, kReady, kStalled, kAbsent, kBusy, kChanged };

constexpr std::array<std::string_view, 6> kHostStatusNames = {"none",   "ready", "stalled",
                                                              "absent", "busy",  "changed"};

/// The request that a host step the instance of one replica.
struct InstanceStep {
  std::uint64_t instance = 0;
  std::optional<std::uint32_t> seed;  ///< If it is given, the host must first start the instance.
  Settings settings;                  ///< The body's settings. Empty if they have not changed.
  Spikes actuators;
  /// If a step with a seed has this, the new instance takes the state that an earlier one saved,
  /// and then steps with the actuator spikes.
  std::string state = {};

  static constexpr auto BoundMembers() {
    return std::tuple(&InstanceStep::instance, &InstanceStep::seed, &InstanceStep::settings,
                      &InstanceStep::actuators);
  }
};

/// The host's answer to an InstanceStep.
struct HostedFrame {
  Frame frame;
  std::vector<Tally> gains;   ///< What this frame adds to each metric. It may be empty.
  std::vector<Shape> shapes;  ///< If empty, the last picture stays.
  /// All that another instance needs to go on from this frame, or "" if the host does not save it.
  std::string state = {};

  static constexpr auto BoundMembers() {
    return std::tuple(&HostedFrame::frame, &HostedFrame::gains, &HostedFrame::shapes);
  }
};

/// Says why a session waits, such as "its host is not connected". Returns "" if it does not wait.
std::string_view Explain(HostStatus status);

}  // namespace spikeloop
