// The section of a config that describes a body of the kind `mujoco`.
#pragma once

#include <string>
#include <string_view>

#include "spikeloop/core/config/config_node.h"

namespace spikeloop::gymnasium {

/// docs/reference/settings.md describes each setting, with its unit and range.
struct MujocoSettings {
  enum class Task { kForward, kUpright, kReach };

  std::string model;
  Task task = Task::kForward;
  std::string part;
  std::string site;
  double step_seconds = 0.04;
  double episode_seconds = 20;
  double reference_speed = 2;
  double fall_angle = 60;
  double reach_distance = 0.05;

  void Declare(Fields& fields);

  /// Returns the MJCF text if `model` names one that is built into the program, and otherwise "".
  std::string_view ShippedText() const;

  bool operator==(const MujocoSettings&) const = default;
};

/// Returns the absolute path of the file that a config's `model` names, or else the name of a
/// shipped model. A relative path starts at the config's folder, or for --set at the working
/// directory. Throws UserError with file, line and key if there is neither.
std::string FindModel(const ConfigNode& model);

}  // namespace spikeloop::gymnasium
