// What clients can tell of a hosted body that a config has named as a Gymnasium task, or as a
// MuJoCo model.
#pragma once

#include <string_view>

namespace spikeloop::gymnasium {

/// The kind that a config gives it. A server knows the body by its environment's id.
constexpr std::string_view kKind = "gymnasium";
/// The start of its summary. The rest is its section of a config, as JSON without the kind.
constexpr std::string_view kSummaryStart = "The Gymnasium task ";
/// The name of the metric that is the environment's own return.
constexpr std::string_view kReturnMetric = "return";

// The same for a MuJoCo model. A server knows it by the name of its file.
constexpr std::string_view kMujocoKind = "mujoco";
constexpr std::string_view kMujocoSummaryStart = "The MuJoCo robot ";

}  // namespace spikeloop::gymnasium
