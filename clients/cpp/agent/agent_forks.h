#pragma once

#include <atomic>
#include <future>
#include <list>
#include <mutex>

#include "spikeloop/client/agent/agent_loop.h"

namespace spikeloop {

/// Runs the agent of each fork of a session on a thread of its own, until the fork is closed or
/// this object is destroyed. ForkRunner does so through a Client.
class AgentForks {
 public:
  static constexpr std::size_t kMostForks = 16;  ///< Further forks are refused while this many run.

  /// Returns the agent's state that is saved in a session.
  using Fetch = std::function<std::string(const std::string& session)>;
  /// Attaches a loop to a session, and runs it.
  using Play = std::function<void(AgentLoop&, const std::string& session, const RunLimits&)>;

  /// `notify` may be null. All three are called from several threads.
  AgentForks(Fetch fetch, Play play, Notify notify)
      : fetch_(std::move(fetch)), play_(std::move(play)), notify_(std::move(notify)) {}
  AgentForks(const AgentForks&) = delete;
  AgentForks& operator=(const AgentForks&) = delete;
  ~AgentForks();

  /// Makes `loop` pass its RunFork requests to this object, which must outlive every Run of the
  /// loop.
  void Serve(AgentLoop& loop);

 private:
  void Start(const std::string& session);

  const Fetch fetch_;
  const Play play_;
  const Notify notify_;
  std::atomic<bool> stop_ = false;
  std::mutex mutex_;
  std::list<std::future<void>> running_;
};

}  // namespace spikeloop
