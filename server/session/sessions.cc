#include "spikeloop/server/session/sessions.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

using namespace std::chrono_literals;
using Seconds = std::chrono::duration<double>;

constexpr auto kPatienceOfClients = 10s;
/// If an agent is slower than this, the state directory gets the state that it last gave.
constexpr auto kPatienceOfStore = 250ms;

}  // namespace

Sessions::Sessions(const SessionsOptions& options, Log log)
    : options_(options), log_(std::move(log)), server_id_(UniqueId()) {
  for (const std::shared_ptr<LocalHost>& host : options.local_hosts) hosts_->Join(host);
  if (!options.state_directory.empty()) {
    server_id_ = directory_.emplace(options.state_directory).server_id();
    for (std::shared_ptr<Session>& session : directory_->Load(log_, hosts_)) {
      log_.Info("session restored",
                {{"session", session->name()}, {"tick", std::to_string(session->Info().tick)}});
      sessions_[session->name()] = session;
    }
  }
  if (directory_ || options.idle_seconds > 0) maintainer_ = std::thread([this] { Maintain(); });
}

Sessions::~Sessions() { Stop(); }

std::shared_ptr<Session> Sessions::Find(const std::string& name) const {
  std::unique_lock lock(mutex_);
  if (const auto found = sessions_.find(name); found != sessions_.end()) {
    std::shared_ptr<Session> session = found->second;
    lock.unlock();
    session->Touch();
    return session;
  }
  std::vector<std::string> names;
  for (const auto& [known, session] : sessions_) names.push_back(known);
  lock.unlock();
  throw UserError(Refusal::kNotFound, "{}", UnknownName("session", name, names));
}

std::vector<std::shared_ptr<Session>> Sessions::All() const {
  const std::lock_guard lock(mutex_);
  std::vector<std::shared_ptr<Session>> all;
  for (const auto& [name, session] : sessions_) all.push_back(session);
  return all;
}

void Sessions::CheckRoomFor(const std::string& name) const {
  if (stopping_) throw Unavailable("the server is stopping");
  if (sessions_.contains(name)) {
    throw UserError(Refusal::kExists,
                    "there is a session '{}' already; close it, or use another name", name);
  }
  if (std::ssize(sessions_) >= options_.max_sessions) {
    throw UserError(Refusal::kOverLimit,
                    "the server has its limit of {} sessions; close some, or raise --max-sessions",
                    options_.max_sessions);
  }
}

std::shared_ptr<Session> Sessions::Add(const std::string& name,
                                       const std::function<std::shared_ptr<Session>()>& make) {
  // Checked twice: to refuse before the work, and because others may add while it is done.
  std::unique_lock lock(mutex_);
  CheckRoomFor(name);
  lock.unlock();
  std::shared_ptr<Session> session = make();
  lock.lock();
  CheckRoomFor(name);
  sessions_[name] = session;
  lock.unlock();
  log_.Info("session created", {{"session", name}});
  Store(*session);
  return session;
}

void Sessions::Resolve(Event& event, int replicas) const {
  if (auto* swap = std::get_if<SwapBody>(&event)) hosts_->Resolve(swap->body, replicas);
}

std::shared_ptr<Session> Sessions::Create(SessionSpec spec) {
  return Add(spec.name, [&] {
    hosts_->Resolve(spec.body, spec.replicas);
    CheckTimelineSize(spec);
    for (ScheduledEvent& scheduled : spec.timeline)
      AboutScheduled(scheduled, [&] { Resolve(scheduled.event, spec.replicas); });
    return Session::Create(spec, log_, hosts_);
  });
}

std::shared_ptr<Session> Sessions::Restore(const std::string& name, Checkpoint checkpoint) {
  return Add(name, [&] {
    return Session::Restore(name, std::move(checkpoint), Session::Origin::kCopy, log_, hosts_);
  });
}

std::shared_ptr<Session> Sessions::Fork(const std::string& name, const std::string& copy,
                                        ForkOptions options) {
  if (std::ssize(options.events) > limits::kFaults)
    throw UserError(Refusal::kOverLimit, "a fork can start with {} events", limits::kFaults);
  std::shared_ptr<Session> fork = Add(copy, [&] {
    auto made = Session::Restore(copy, Save(name), Session::Origin::kCopy, log_, hosts_);
    for (Event& event : options.events) {
      Resolve(event, made->replicas());
      made->Apply(event);
    }
    if (options.run_agent) made->SetPace({.paused = true});
    return made;
  });
  if (!options.run_agent) return fork;
  try {
    Find(name)->HaveAgentRun(*fork);
  } catch (...) {
    Remove(*fork, "fork without its agent closed");
    throw;
  }
  Store(*fork);
  return fork;
}

SessionInfo Sessions::Close(const std::string& name) {
  const std::shared_ptr<Session> session = Find(name);
  Remove(*session, "session closed");
  return session->Info();
}

void Sessions::Remove(Session& session, std::string_view why) {
  // The name stays taken until its file is gone, or a new session's file could go instead.
  const std::lock_guard removing(removing_);
  if (session.closed()) return;
  session.Close();
  try {
    if (directory_) directory_->Remove(session);
  } catch (const std::exception& error) {
    log_.Error("a closed session's file remains",
               {{"session", session.name()}, {"cause", error.what()}});
  }
  log_.Info(why, {{"session", session.name()}});
  const std::lock_guard lock(mutex_);
  sessions_.erase(session.name());
}

AppliedEvent Sessions::Apply(const std::string& name, Event event) {
  const std::shared_ptr<Session> session = Find(name);
  Resolve(event, session->replicas());
  AppliedEvent applied = session->Apply(event);
  Store(*session);
  return applied;
}

SessionInfo Sessions::SetPace(const std::string& name, const PaceChange& change) {
  const std::shared_ptr<Session> session = Find(name);
  session->SetPace(change);
  Store(*session);
  return session->Info();
}

Checkpoint Sessions::Save(const std::string& name) const {
  bool paired = false;
  Checkpoint checkpoint = Find(name)->Save(kPatienceOfClients, &paired);
  if (!paired) {
    throw UserError(Refusal::kWrongState,
                    "the agent of session '{}' has not given its state within {} s; is it stopped?",
                    name, kPatienceOfClients.count());
  }
  return checkpoint;
}

std::unique_ptr<SessionLink> Sessions::Attach(const AttachOptions& options) const {
  if (!options.server_id.empty() && options.server_id != server_id_) {
    throw UserError(Refusal::kWrongState,
                    "a different server is at this address now, without the old one's sessions; "
                    "start the agent anew, and give the server --state to keep them next time");
  }
  return Find(options.session)->Attach(options, server_id_);
}

void Sessions::Store(Session& session, std::chrono::milliseconds patience) {
  try {
    if (directory_) directory_->Save(session, patience);
  } catch (const std::exception& error) {
    ++failed_saves_;
    log_.Error("session not saved", {{"session", session.name()}, {"cause", error.what()}});
  }
}

void Sessions::Maintain() {
  const auto stopping_within = [this](Seconds time) {
    std::unique_lock lock(mutex_);
    return stop_signal_.wait_for(lock, time, [this] { return stopping_; });
  };
  const Seconds idle_limit(options_.idle_seconds);
  const Seconds save_interval(options_.save_seconds);
  auto last_save = Session::Clock::now();
  while (!stopping_within(std::min<Seconds>(save_interval, 250ms))) {
    const bool save = Session::Clock::now() - last_save >= save_interval;
    if (save) last_save = Session::Clock::now();
    for (const std::shared_ptr<Session>& session : All()) {
      if (idle_limit > 0s && session->IdleTime() > idle_limit) {
        Remove(*session, "idle session closed");
      } else if (save && !stopping_within(0s)) {
        Store(*session, kPatienceOfStore);
      }
    }
  }
}

bool Sessions::Stop() {
  std::unique_lock lock(mutex_);
  if (std::exchange(stopping_, true)) return true;
  lock.unlock();
  stop_signal_.notify_all();
  if (maintainer_.joinable()) maintainer_.join();

  const std::int64_t failures = failed_saves_;
  const auto deadline = Session::Clock::now() + kPatienceOfClients;
  for (const std::shared_ptr<Session>& session : All()) {
    // Pairs the agent's state with the session's, which then goes no further.
    session->Suspend(directory_ && Session::Clock::now() < deadline ? kPatienceOfStore : 0ms);
    Store(*session);
  }
  return failed_saves_ == failures;
}

}  // namespace spikeloop
