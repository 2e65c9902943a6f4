// The Gymnasium and MuJoCo bodies that configs have named, and the hosts that were started for
// them. To a server, each is a hosted body that is named after its environment's id or its model's
// file.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/gymnasium/python/gymnasium_settings.h"
#include "spikeloop/envs/hosted/local_host.h"

namespace spikeloop {

/// Bodies with equal settings share one host. The hosts end with the last owner of this object.
class GymnasiumBodies {
 public:
  enum class Use {
    kRun,       ///< Starts each host, and keeps it for a server in this process.
    kDescribe,  ///< Starts each host, and ends it as soon as it has described its body.
    kFind,      ///< Starts nothing, and looks for the body among a server's offers.
  };

  /// Each host first imports the Python modules `imports`, which may register environments.
  explicit GymnasiumBodies(Use use = Use::kRun, std::vector<std::string> imports = {})
      : use_(use), imports_(std::move(imports)) {}

  /// Whether a config's body is of the kind `gymnasium` or `mujoco`. If it has no id or model, it
  /// may instead mean a plug-in's or a host's body of that name.
  static bool IsMeant(const ConfigNode& body, const ListOffers& offers);

  /// Reads such a body, which has to fit into a session of `replicas`. Throws UserError with file,
  /// line and key, or SystemError if the environment fails.
  BodySpec Read(const ConfigNode& body, int replicas, const ListOffers& offers);

  /// Returns the settings from which the body of this name was read, or null.
  const gymnasium::GymnasiumSettings* SettingsOf(std::string_view name) const;
  /// Returns the hosts that are running.
  std::vector<std::shared_ptr<LocalHost>> hosts() const;

 private:
  struct Entry {
    gymnasium::GymnasiumSettings settings;
    BodyDescription offer;
    int most_replicas = 0;
    std::shared_ptr<LocalHost> host;
  };

  Entry Start(const gymnasium::GymnasiumSettings& settings) const;
  static Entry Find(const gymnasium::GymnasiumSettings& settings, const ListOffers& offers);

  Use use_;
  std::vector<std::string> imports_;
  std::vector<Entry> entries_;
};

}  // namespace spikeloop
