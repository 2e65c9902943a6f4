#include "spikeloop/server/hosting/hosts.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/bodies.h"

namespace spikeloop {

std::shared_ptr<Host> Hosts::Join(BodyDescription offer, int capacity, bool saves_state) {
  if (capacity < 0 || capacity > limits::kInstances)
    throw UserError("the capacity is {}; use 0 to {}", capacity, limits::kInstances);
  if (offer.tick_seconds == 0) offer.tick_seconds = BodyDescription().tick_seconds;
  return Add(std::make_shared<Host>(DescribeBody({offer.kind, {}, offer}),
                                    capacity == 0 ? limits::kInstances : capacity, nullptr,
                                    saves_state));
}

void Hosts::Join(const std::shared_ptr<LocalHost>& local) {
  Add(std::make_shared<Host>(local->offer(), limits::kInstances, local, local->saves_state()));
}

std::shared_ptr<Host> Hosts::Add(const std::shared_ptr<Host>& host) {
  const BodyDescription& offer = host->offer();
  if (FindNamed(BodyKinds(), offer.kind) != nullptr)
    throw UserError("'{}' is one of the server's own bodies; choose another name", offer.kind);

  const std::lock_guard lock(mutex_);
  if (hosts_.contains(offer.kind)) {
    throw UserError(Refusal::kExists, "'{}' has a host already; stop it, or choose another name",
                    offer.kind);
  }
  if (hosts_.size() >= limits::kHosts)
    throw UserError(Refusal::kOverLimit, "the server has its limit of {} hosts", limits::kHosts);
  return hosts_[offer.kind] = host;
}

void Hosts::Leave(Host& host) {
  host.Leave();
  const std::lock_guard lock(mutex_);
  hosts_.erase(host.offer().kind);
}

std::shared_ptr<Host> Hosts::Find(const std::string& kind) const {
  const std::lock_guard lock(mutex_);
  const auto found = hosts_.find(kind);
  return found == hosts_.end() || found->second->gone() ? nullptr : found->second;
}

std::vector<BodyDescription> Hosts::Offers() const {
  const std::lock_guard lock(mutex_);
  std::vector<BodyDescription> offers;
  for (const auto& [kind, host] : hosts_) {
    if (!host->gone()) offers.push_back(host->offer());
  }
  return offers;
}

std::string Hosts::Failures() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> failures;
  for (const auto& [kind, host] : hosts_) failures.push_back(host->failure());
  std::erase(failures, "");
  return spikeloop::Join(failures, "; ");
}

void Hosts::Resolve(BodySpec& spec, int replicas) const {
  spec.offer = FindOffer(spec.kind, [this] { return Offers(); });
  if (const auto host = Find(spec.kind); host && replicas > host->capacity()) {
    throw UserError(Refusal::kOverLimit, "the host of '{}' runs {} at once, and not {} replicas",
                    spec.kind, host->capacity(), replicas);
  }
}

}  // namespace spikeloop
