#include "spikeloop/server/hosting/host_exchange.h"

namespace spikeloop {

std::shared_ptr<Host> HostExchange::FindHost(const Simulation& simulation) const {
  return hosts_ ? hosts_->Find(simulation.body().kind) : nullptr;
}

void HostExchange::Ask(Simulation& simulation, std::span<const Spikes> actions,
                       std::function<void()> wake) {
  if (!lease_ || lease_->host().gone()) {
    Release();
    const std::shared_ptr<Host> host = FindHost(simulation);
    if (!host || !host->Runs(simulation.body())) return;
    lease_ = host->Lend(simulation.replicas(), std::move(wake));
    if (!lease_) return;
  }

  std::vector<InstanceStep> steps = simulation.Preview(actions);
  const bool starting = told_.empty();
  told_.resize(steps.size());
  cut_episodes_.clear();
  for (int k = 0; k < std::ssize(steps); ++k) {
    InstanceStep& step = steps[k];
    if (!starting) step.seed.reset();
    if (starting && lease_->host().saves_state()) step.state = simulation.HostedState(k);
    if (starting && step.state.empty()) {
      step.actuators.clear();
      if (simulation.body_has_stepped()) cut_episodes_.push_back(k);
    }
    if (told_[k] == step.settings) {
      step.settings.clear();
    } else {
      told_[k] = step.settings;
    }
  }
  actions_.assign(actions.begin(), actions.end());
  asking_ = true;
  lease_->Ask(std::move(steps), std::exchange(watched_, false) || starting);
}

HostExchange::Answer HostExchange::TakeAnswer() {
  asking_ = false;
  Answer answer{std::move(actions_), lease_->TakeAnswer()};
  for (const int replica : cut_episodes_) answer.frames[replica].frame.end = EpisodeEnd::kTruncated;
  return answer;
}

void HostExchange::Release() {
  lease_.reset();
  told_.clear();
  asking_ = false;
}

HostStatus HostExchange::Status(const Simulation& simulation) const {
  if (!simulation.body().hosted) return HostStatus::kNone;
  const std::shared_ptr<Host> host = FindHost(simulation);
  if (!host) return HostStatus::kAbsent;
  if (!host->Runs(simulation.body())) return HostStatus::kChanged;
  const bool lent = lease_ && &lease_->host() == host.get();
  if (!lent && !host->HasRoomFor(simulation.replicas())) return HostStatus::kBusy;
  return host->stalled() ? HostStatus::kStalled : HostStatus::kReady;
}

}  // namespace spikeloop
