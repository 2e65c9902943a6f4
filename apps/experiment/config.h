// The config of an experiment, which names a body, an agent and a timeline of phases.
// docs/reference/config.md describes the YAML file.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "spikeloop/agents/agent_settings.h"
#include "spikeloop/core/config/config_node.h"
#include "spikeloop/core/session/session_types.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/experiment/gymnasium_bodies.h"

namespace spikeloop {

/// One item of a config's timeline.
struct PhaseConfig {
  std::string name;
  Ticks ticks = 1'000'000;    ///< The length of the phase.
  std::vector<Event> events;  ///< They are applied at the start of the phase.

  void Declare(Fields& fields);
};

struct Config {
  static constexpr int kVersion = 1;  ///< The newest version of the format that this program reads.

  int version = kVersion;
  std::uint64_t seed = 0;
  int replicas = 1;  ///< The number of independent copies of the body and the agent.
  Ticks ticks = 0;   ///< If above 0, a run ends at this tick instead of at the end of the timeline.
  BodySpec body;
  AgentSettings agent;
  std::vector<PhaseConfig> timeline;
  /// Has the settings and the hosts of those bodies that are of the kind `gymnasium`.
  std::shared_ptr<GymnasiumBodies> gymnasium =
      std::make_shared<GymnasiumBodies>(GymnasiumBodies::Use::kFind);

  /// Declares `version`, `seed`, `replicas` and `ticks`.
  void Declare(Fields& fields);

  /// Returns the tick at which a run ends.
  Ticks EndTick() const;
  /// Returns the spec of a session that plays this config, with the timeline as scheduled events.
  SessionSpec Session(std::string name) const;
  /// Changes the timeline so that the agent stops learning from the start of `phase` on. An unknown
  /// phase throws a UserError that lists the known ones.
  void FreezeAt(std::string_view phase);
};

/// Throws UserError if the config is of a newer format. Call it before reading anything else, or
/// such a config would be refused for its unknown keys, with a misleading message.
void CheckConfigVersion(const ConfigNode& root);

/// Reads a config, and fills in every default. It checks everything that can be known before a run,
/// including each event of the timeline, and throws UserError with file, line and key. If the
/// config names a hosted body, `offers` must list it. The same goes for a Gymnasium body, unless
/// `gymnasium` is given to start its host.
Config ReadConfig(const ConfigNode& root, const ListOffers& offers = {},
                  std::shared_ptr<GymnasiumBodies> gymnasium = nullptr);

/// Returns the tree from which ReadConfig would read the same config.
ConfigNode ToConfig(const Config& config);

}  // namespace spikeloop
