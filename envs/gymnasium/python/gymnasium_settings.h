// The section of a config that describes a body of the kind `gymnasium` or `mujoco`.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "spikeloop/core/config/config_node.h"
#include "spikeloop/core/session/gymnasium_task.h"
#include "spikeloop/envs/mujoco/mujoco_settings.h"

namespace spikeloop::gymnasium {

struct GymnasiumSettings {
  std::string id;  ///< For a robot, it is the name of its model's file without the ending.
  int frame_ticks = 20;
  int probe_steps = 1000;
  double timeout = 30;           ///< [s]
  std::string arguments = "{}";  ///< A JSON object, with the keyword arguments of gymnasium.make.
  /// The attributes of the environment that a fault may change, and their ranges.
  std::map<std::string, Range> attributes;
  /// Only a body of the kind `mujoco` has this. It has no arguments and no attributes.
  std::optional<MujocoSettings> robot;

  /// Declares all but `arguments` and `attributes`. A robot has its own settings in place of `id`.
  void Declare(Fields& fields);

  /// Returns the body's summary, which holds each setting that shapes the body. By it, a command
  /// finds the body among a server's offers, and the lab exports the body to a config.
  std::string Summary() const;

  bool operator==(const GymnasiumSettings&) const = default;
};

/// Reads a config's body. Throws UserError with file, line and key, also for an id that would run
/// code which the config names.
GymnasiumSettings ReadGymnasiumSettings(const ConfigNode& body);
/// Does the same for the kind `mujoco`. It skips the keys that it does not know, which may be live
/// settings of the model.
GymnasiumSettings ReadMujocoSettings(const ConfigNode& body);
/// Returns the tree from which one of those two would read the same settings.
ConfigNode ToConfig(const GymnasiumSettings& settings);

/// Returns a body's `arguments` as JSON. A value without quotes is a flag or a number if it reads
/// as one.
std::string ArgumentsAsJson(const ConfigNode& arguments);

}  // namespace spikeloop::gymnasium
