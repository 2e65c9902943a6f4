#include "spikeloop/client/agent/agent_forks.h"

namespace spikeloop {

AgentForks::~AgentForks() {
  std::unique_lock lock(mutex_);
  stop_ = true;
  const std::list<std::future<void>> awaited = std::move(running_);
  lock.unlock();  // A fork may be in Start, for a fork of its own.
}

void AgentForks::Serve(AgentLoop& loop) {
  loop.set_fork_runner([this](const std::string& session) { Start(session); });
}

void AgentForks::Start(const std::string& session) {
  const std::lock_guard lock(mutex_);
  if (stop_) throw UserError(Refusal::kWrongState, "it is stopping");
  running_.remove_if([](const std::future<void>& run) {
    return run.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  });
  if (running_.size() >= kMostForks)
    throw UserError(Refusal::kOverLimit, "it runs {} forks already; close one", kMostForks);
  AgentLoop copy = AgentLoop::Restore(fetch_(session));
  Serve(copy);
  running_.push_back(
      std::async(std::launch::async, [this, session, loop = std::move(copy)]() mutable {
        try {
          play_(loop, session, {.stop = &stop_});
        } catch (const std::exception& error) {
          if (notify_) notify_(fmt::format("the fork '{}' has ended: {}", session, error.what()));
        }
      }));
  if (notify_) notify_(fmt::format("running the fork '{}' as well", session));
}

}  // namespace spikeloop
