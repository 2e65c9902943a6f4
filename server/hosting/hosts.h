#pragma once

#include <map>

#include "spikeloop/core/event.h"
#include "spikeloop/server/hosting/host.h"

namespace spikeloop {

/// A server's connected hosts, by the kind of body that each offers.
class Hosts {
 public:
  /// Registers a host that can run `capacity` instances, where 0 means limits::kInstances. Throws
  /// UserError for a bad offer, or a kind that is taken.
  std::shared_ptr<Host> Join(BodyDescription offer, int capacity, bool saves_state = false);
  /// Registers a host that this program has started. It stays until it fails.
  void Join(const std::shared_ptr<LocalHost>& local);
  void Leave(Host& host);

  /// Returns the host of this kind of body, or null if there is none.
  std::shared_ptr<Host> Find(const std::string& kind) const;
  /// Describes each hosted body, with its default settings.
  std::vector<BodyDescription> Offers() const;
  /// Says why local hosts have failed, or returns "".
  std::string Failures() const;

  /// Fills in `spec.offer` if a host offers that kind. Throws UserError for an unknown kind, or if
  /// the host could never run that many replicas.
  void Resolve(BodySpec& spec, int replicas) const;

 private:
  std::shared_ptr<Host> Add(const std::shared_ptr<Host>& host);

  mutable std::mutex mutex_;
  std::map<std::string, std::shared_ptr<Host>> hosts_;
};

}  // namespace spikeloop
