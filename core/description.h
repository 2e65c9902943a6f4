// What a body tells the world about itself.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "spikeloop/core/ports.h"
#include "spikeloop/core/settings.h"

namespace spikeloop {

/// A body's channels: all that an agent gets to know of it.
struct Wiring {
  Ports sensors;
  Ports actuators;

  bool operator==(const Wiring&) const = default;
};

struct MetricSpec {
  std::string name;
  std::string unit;
  std::string help;

  bool operator==(const MetricSpec&) const = default;
};

/// A metric's running totals. Over any stretch, its value is the growth of `sum` divided by the
/// growth of `count`.
struct Tally {
  double sum = 0;
  double count = 0;

  bool operator==(const Tally&) const = default;
};

struct BodyDescription {
  std::string kind;
  std::string summary;
  Wiring wiring;
  int frame_ticks = 0;
  double tick_seconds = 0.001;      ///< The body's own time per tick, which real time keeps to.
  std::vector<MetricSpec> metrics;  ///< The first is the score, from 0 to 1.
  std::vector<SettingSpec> specs;
  Settings settings;    ///< Every setting, as the body was made.
  bool hosted = false;  ///< Whether a client runs it.

  bool operator==(const BodyDescription&) const = default;
};

struct FaultKindDescription {
  std::string name;
  std::string summary;
  std::vector<SettingSpec> specs;
};

/// What a server can make.
struct Catalog {
  std::vector<BodyDescription> bodies;  ///< With their default settings.
  std::vector<FaultKindDescription> fault_kinds;
  std::vector<SettingSpec> common_fault_specs;  ///< Taken by every kind, beside its own.

  /// The bodies that clients host.
  std::vector<BodyDescription> Offers() const {
    std::vector<BodyDescription> offers = bodies;
    std::erase_if(offers, [](const BodyDescription& body) { return !body.hosted; });
    return offers;
  }
};

/// One piece of a body's picture, with y upward. The first shape of a picture is its outline.
struct Shape {
  enum class Kind { kRectangle, kEllipse };

  Kind kind = Kind::kRectangle;
  double x = 0;  ///< Of the centre.
  double y = 0;
  double width = 0;
  double height = 0;
  double angle = 0;         ///< [rad], anticlockwise.
  std::uint32_t color = 0;  ///< 0xRRGGBB.

  bool operator==(const Shape&) const = default;
};

}  // namespace spikeloop
