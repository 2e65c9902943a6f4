#pragma once

#include "spikeloop/server/hosting/hosts.h"
#include "spikeloop/server/simulation/simulation.h"

namespace spikeloop {

/// A session's side of the exchange with its body's host. Asking the host leaves the simulation
/// unchanged, and it steps only once the answer has come. A session that waits for its host can
/// therefore be saved, changed or swapped like any other. The session's lock guards this object.
class HostExchange {
 public:
  struct Answer {
    std::vector<Spikes> actions;  ///< The actions with which the host was asked.
    std::vector<HostedFrame> frames;
  };

  /// Without `hosts`, every host is absent.
  explicit HostExchange(std::shared_ptr<const Hosts> hosts) : hosts_(std::move(hosts)) {}

  /// Asks the host for the simulation's next frame, unless Status gives a reason why it cannot.
  /// `wake` is called on another thread when the answer has come.
  void Ask(Simulation& simulation, std::span<const Spikes> actions, std::function<void()> wake);
  /// Whether the host has been asked, and its answer has come or can still come.
  bool asking() const { return asking_ && (!lease_->host().gone() || lease_->answered()); }
  bool answered() const { return asking_ && lease_->answered(); }
  Answer TakeAnswer();
  /// Returns the local host that owes an answer, which comes only by its Work, or else null.
  std::shared_ptr<Host> HostToWork() const {
    return asking() && !answered() ? lease_->local_host() : nullptr;
  }

  /// Releases the host's instances, and forgets any open question.
  void Release();
  /// Asks the host to send pictures with the next frames.
  void Watch() const { watched_ = true; }
  HostStatus Status(const Simulation& simulation) const;

 private:
  std::shared_ptr<Host> FindHost(const Simulation& simulation) const;

  std::shared_ptr<const Hosts> hosts_;
  std::unique_ptr<Host::Lease> lease_;
  /// The settings that each replica's instance was last sent. Empty until the instances have
  /// started.
  std::vector<Settings> told_;
  bool asking_ = false;
  /// The replicas whose lost instances are replaced in this step, without their states.
  std::vector<int> cut_episodes_;
  std::vector<Spikes> actions_;
  mutable bool watched_ = false;
};

}  // namespace spikeloop
