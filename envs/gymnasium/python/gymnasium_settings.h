// The section of a config that describes a body of the kind `gymnasium`.
#pragma once

#include <map>
#include <string>

#include "spikeloop/core/config/config_node.h"
#include "spikeloop/core/session/gymnasium_task.h"

namespace spikeloop::gymnasium {

struct GymnasiumSettings {
  std::string id;
  int frame_ticks = 20;
  int probe_steps = 1000;
  double timeout = 30;           ///< [s]
  std::string arguments = "{}";  ///< A JSON object, with the keyword arguments of gymnasium.make.
  /// The attributes of the environment that a fault may change, and their ranges.
  std::map<std::string, Range> attributes;

  /// Declares all but `arguments` and `attributes`.
  void Declare(Fields& fields);

  /// Returns the body's summary, which holds each setting that shapes the body. By it, a command
  /// finds the body among a server's offers, and the lab exports the body to a config.
  std::string Summary() const;

  bool operator==(const GymnasiumSettings&) const = default;
};

/// Reads a config's body. Throws UserError with file, line and key, also for an id that would run
/// code which the config names.
GymnasiumSettings ReadGymnasiumSettings(const ConfigNode& body);
/// Returns the tree from which ReadGymnasiumSettings would read the same settings.
ConfigNode ToConfig(const GymnasiumSettings& settings);

/// Returns a body's `arguments` as JSON. A value without quotes is a flag or a number if it reads
/// as one.
std::string ArgumentsAsJson(const ConfigNode& arguments);

}  // namespace spikeloop::gymnasium
