#pragma once

#include <atomic>
#include <condition_variable>
#include <filesystem>
#include <map>
#include <optional>
#include <thread>

#include "spikeloop/server/session/session.h"
#include "spikeloop/server/session/state_directory.h"

namespace spikeloop {

struct SessionsOptions {
  int max_sessions = 2048;
  std::filesystem::path state_directory;  ///< If it is empty, sessions end with the server.
  double save_seconds = 10;  ///< The interval at which running sessions are saved there.
  double idle_seconds = 0;   ///< Sessions that nobody uses for this long are closed. 0 keeps them.
  std::vector<std::shared_ptr<LocalHost>>
      local_hosts;  ///< Their bodies are offered from the start.
};

/// Holds a server's sessions by name. Any thread may call it. With a state directory, each change
/// that a client makes is saved before its call returns, and running sessions are saved at
/// intervals. A save that fails does not fail the call: it is logged, and counted in
/// failed_saves().
class Sessions {
 public:
  Sessions(const SessionsOptions& options, Log log);
  ~Sessions();

  const std::string& server_id() const { return server_id_; }
  Hosts& hosts() const { return *hosts_; }
  /// The same hosts, for a Session that is not among these.
  std::shared_ptr<const Hosts> shared_hosts() const { return hosts_; }
  std::int64_t failed_saves() const { return failed_saves_; }

  /// Returns the session of this name, or throws a UserError that lists those that exist.
  std::shared_ptr<Session> Find(const std::string& name) const;
  std::vector<std::shared_ptr<Session>> All() const;

  std::shared_ptr<Session> Create(SessionSpec spec);
  std::shared_ptr<Session> Restore(const std::string& name, Checkpoint checkpoint);
  std::shared_ptr<Session> Fork(const std::string& name, const std::string& copy,
                                ForkOptions options = {});
  SessionInfo Close(const std::string& name);

  AppliedEvent Apply(const std::string& name, Event event);
  SessionInfo SetPace(const std::string& name, const PaceChange& change);
  /// Saves the session and its agent at the same frame. Throws UserError if an attached agent does
  /// not give its state.
  Checkpoint Save(const std::string& name) const;
  std::unique_ptr<SessionLink> Attach(const AttachOptions& options) const;

  /// Suspends every session, and saves each at its last frame. Returns whether all were saved.
  bool Stop();

 private:
  void Resolve(Event& event, int replicas) const;
  void CheckRoomFor(const std::string& name) const;
  std::shared_ptr<Session> Add(const std::string& name,
                               const std::function<std::shared_ptr<Session>()>& make);
  void Remove(Session& session, std::string_view why);
  void Store(Session& session, std::chrono::milliseconds patience = {});
  void Maintain();

  const SessionsOptions options_;
  const Log log_;
  const std::shared_ptr<Hosts> hosts_ = std::make_shared<Hosts>();
  std::optional<StateDirectory> directory_;
  std::string server_id_;
  std::atomic<std::int64_t> failed_saves_ = 0;

  mutable std::mutex mutex_;
  std::condition_variable stop_signal_;
  bool stopping_ = false;
  std::map<std::string, std::shared_ptr<Session>> sessions_;
  std::mutex removing_;
  std::thread maintainer_;
};

}  // namespace spikeloop
