// How a body describes itself to agents and clients: its channels, its timing, its metrics and its
// picture. A body is what reinforcement learning calls an environment.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "spikeloop/core/ports.h"
#include "spikeloop/core/settings.h"

namespace spikeloop {

/// What an agent is told about a body's lines. It is told nothing about what the channels mean.
struct Wiring {
  Ports sensors;
  Ports actuators;
  /// What a punishment costs the task, in rewards of the same weight, from 0 to limits::kWeight. If
  /// the body does not say, the agent's own settings decide.
  std::optional<double> punishment_cost = std::nullopt;

  bool operator==(const Wiring&) const = default;
  static constexpr auto BoundMembers() { return std::tuple(&Wiring::sensors, &Wiring::actuators); }
};

/// Names one figure that a body measures, such as its score or its wall hits.
struct MetricSpec {
  std::string name;
  std::string unit;
  std::string help;

  bool operator==(const MetricSpec&) const = default;
};

/// The running totals of one metric. Between two times, the metric's value is the growth of `sum`
/// divided by the growth of `count`.
struct Tally {
  double sum = 0;
  double count = 0;

  bool operator==(const Tally&) const = default;
};

/// Everything about a body that stays the same while it runs.
struct BodyDescription {
  std::string kind;  ///< The name that a config gives it, such as "grid".
  std::string summary;
  Wiring wiring;
  int frame_ticks = 0;  ///< [ticks] The length of one frame, which is one step of the body.
  /// [s] How much of the body's own time passes in a tick. A session that runs in real time is
  /// paced by it.
  double tick_seconds = 0.001;
  std::vector<MetricSpec> metrics;  ///< The first is the score, which runs from 0 to 1.
  std::vector<SettingSpec> specs;   ///< The settings that this kind of body takes.
  Settings settings;                ///< The value of every setting, as the body was made.
  bool hosted = false;  ///< Whether a client (its host) runs the body, and not the server.

  bool operator==(const BodyDescription&) const = default;
};

/// Describes one kind of fault, such as `drop`, and the settings that only this kind takes.
struct FaultKindDescription {
  std::string name;
  std::string summary;
  std::vector<SettingSpec> specs;
};

/// The kinds of body and of fault that a server can make.
struct Catalog {
  std::vector<BodyDescription> bodies;  ///< Each has its default settings.
  std::vector<FaultKindDescription> fault_kinds;
  std::vector<SettingSpec> common_fault_specs;  ///< The settings that every kind of fault takes.

  /// Returns the hosted bodies, which connected clients have offered to run.
  std::vector<BodyDescription> Offers() const {
    std::vector<BodyDescription> offers = bodies;
    std::erase_if(offers, [](const BodyDescription& body) { return !body.hosted; });
    return offers;
  }
};

/// One shape in a picture of a body. The y axis points up, and the first shape of a picture gives
/// its outline. A body moves the outline to let the view follow something.
struct Shape {
  enum class Kind { kRectangle, kEllipse };

  Kind kind = Kind::kRectangle;
  double x = 0;  ///< `x` and `y` are the centre.
  double y = 0;
  double width = 0;
  double height = 0;
  double angle = 0;         ///< [rad] Anticlockwise.
  std::uint32_t color = 0;  ///< 0xRRGGBB.
  /// The settings and ports of the part that the shape shows, each written as a fault's target. The
  /// lab offers to break them when the shape is clicked, and suggests the first.
  std::vector<std::string> targets = {};

  bool operator==(const Shape&) const = default;
  static constexpr auto BoundMembers() {
    return std::tuple(&Shape::kind, &Shape::x, &Shape::y, &Shape::width, &Shape::height,
                      &Shape::angle, &Shape::color);
  }
};

}  // namespace spikeloop
