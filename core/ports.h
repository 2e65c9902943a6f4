// The names of a body's sensors and actuators. A channel is one wire that carries spikes, and a
// port is a named group of channels.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/bound_members.h"
#include "spikeloop/core/io/archive.h"

namespace spikeloop {

/// A port's channels are called `name/0`, `name/1` and so on. If it has only one, that is `name`.
struct Port {
  std::string name;
  int size = 1;  ///< The number of channels.
  /// Whether the channels of an actuator port are alternatives, of which the body obeys one in each
  /// frame. It is advice to the agent, which may still fire several of them.
  bool exclusive = false;
  /// Whether the channels of an actuator port stand for evenly spaced levels of one quantity, from
  /// the lowest to the highest, such as a motor's speed. No spike must mean the middle level. Like
  /// `exclusive`, it is advice to the agent.
  bool graded = false;

  bool operator==(const Port&) const = default;
  static constexpr auto BoundMembers() { return std::tuple(&Port::name, &Port::size); }
};

/// All the sensor ports, or all the actuator ports, of a body. Channels are numbered from 0 through
/// all the ports in order.
using Ports = std::vector<Port>;

int ChannelCount(const Ports& ports);

std::vector<std::string> ChannelNames(const Ports& ports);

/// Returns a short text for each port, such as `left` or `heading/0-15`.
std::vector<std::string> PortRanges(const Ports& ports);

/// Returns the numbers of the channels that `selection` names, in the order named and each once. A
/// selection is a comma-separated list of ports (`heading`), channels (`heading/3`), ranges
/// (`heading/2-5`) and channel numbers or ranges of them (`7`, `0-8`). An unknown item throws a
/// UserError that lists the ports.
std::vector<int> SelectChannels(const Ports& ports, std::string_view selection);

/// Throws UserError unless there is at least one port, the names are valid and distinct, and the
/// channels number at most limits::kChannels.
void CheckPorts(const Ports& ports);

/// Whether two lists have the same names and sizes.
bool HaveSameChannels(const Ports& a, const Ports& b);

/// Saves or restores the names and the sizes.
void Persist(Archive& archive, Ports& ports);
/// Saves or restores `exclusive` and `graded`, for ports that have their names and sizes already.
void PersistAdvice(Archive& archive, Ports& ports);

}  // namespace spikeloop
