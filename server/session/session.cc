#include "spikeloop/server/session/session.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/server/session/session_attachment.h"
#include "spikeloop/v1/storage.pb.h"

namespace spikeloop {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t kMostRecordings = 4;
constexpr Range kRealTimeRange = {0.001, 1000};

}  // namespace

Session::Session(std::string name, std::string id, Simulation simulation, Log log,
                 std::shared_ptr<const Hosts> hosts)
    : name_(std::move(name)),
      id_(std::move(id)),
      log_(std::move(log)),
      simulation_(std::move(simulation)),
      host_(std::move(hosts)),
      last_actions_(simulation_.replicas()),
      next_actions_(simulation_.replicas()) {
  simulation_.set_listener([this](const AppliedEvent& event) {
    for (const auto& recording : recordings_) recording->Add(event);
    if (std::holds_alternative<SwapBody>(event.event) && event.error.empty()) host_.Release();
  });
}

std::shared_ptr<Session> Session::Create(const SessionSpec& spec, Log log,
                                         std::shared_ptr<const Hosts> hosts) {
  CheckName("session", spec.name);
  return std::shared_ptr<Session>(
      new Session(spec.name, UniqueId(), Simulation(spec), std::move(log), std::move(hosts)));
}

std::shared_ptr<Session> Session::Restore(std::string name, Checkpoint checkpoint, Origin origin,
                                          Log log, std::shared_ptr<const Hosts> hosts) {
  CheckName("session", name);
  if (checkpoint.session.empty() && !checkpoint.agent.empty()) {
    throw UserError(
        "the checkpoint holds an agent and no session; open it with --load, or in Python with "
        "Controller.load");
  }
  v1::SessionState state;
  if (!state.ParseFromString(checkpoint.session) || !state.has_simulation()) {
    throw UserError("the saved session is damaged");
  }
  std::shared_ptr<Session> session(
      new Session(std::move(name), origin == Origin::kRestart ? state.id() : UniqueId(),
                  Simulation(state.simulation()), std::move(log), std::move(hosts)));
  if (!checkpoint.agent.empty()) {
    session->agent_state_ = std::make_shared<const std::string>(std::move(checkpoint.agent));
  }
  if (origin == Origin::kRestart) {
    session->missed_deadlines_ = state.missed_deadlines();
    session->SetPace({state.pace().paused(), state.pace().real_time()});
  }
  return session;
}

Session::~Session() {
  Suspend();
  if (clock_.joinable()) clock_.join();
}

SessionInfo Session::Info() const {
  const Lock lock(mutex_);
  return InfoLocked();
}

SessionInfo Session::InfoLocked() const {
  SessionInfo info = simulation_.Info();
  info.name = name_;
  info.id = id_;
  info.pace = pace_;
  info.attached = agent_ != nullptr;
  info.has_saved_agent = agent_state_ != nullptr;
  info.missed_deadlines = missed_deadlines_;
  info.agent_takes_requests = agent_ != nullptr && agent_->options.takes_requests;
  info.agent_edits = agent_edits_;
  info.host_status = host_.Status(simulation_);
  return info;
}

History Session::HistoryOf(int replica) const {
  const Lock lock(mutex_);
  return simulation_.HistoryOf(replica);
}

View Session::ViewOf(int replica) const {
  const Lock lock(mutex_);
  CheckRunning();
  return ViewLocked(replica);
}

View Session::ViewLocked(int replica) const {
  View view{.session = InfoLocked(), .shapes = simulation_.Draw(replica)};
  const Observation& all = simulation_.observation();
  view.observation = {all.frame, all.tick,          all.epoch, {all.replicas[replica]},
                      all.body,  all.agent_settings};
  view.actuators = last_actions_[replica];
  host_.Watch();
  return view;
}

AppliedEvent Session::Apply(const Event& event) {
  Lock lock(mutex_);
  AwaitHostFrame(lock);
  CheckRunning();
  const auto* edit = std::get_if<EditAgent>(&event);
  AppliedEvent applied = edit != nullptr ? Edit(lock, *edit) : simulation_.Apply(event);
  ++revision_;
  lock.unlock();
  log_.Info(
      "event",
      {{"session", name_}, {"what", Summarize(event)}, {"frame", std::to_string(applied.frame)}});
  return applied;
}

void Session::SetPace(const PaceChange& change) {
  const double real_time = change.real_time.value_or(0);
  if (real_time != 0 && !(real_time >= kRealTimeRange.min && real_time <= kRealTimeRange.max)) {
    throw UserError(
        "real time runs at {} to {} times the body's own time, or is 0 for lock-step; not {}",
        kRealTimeRange.min, kRealTimeRange.max, real_time);
  }
  if (change.steps < 0 || change.steps > limits::kTicks) {
    throw UserError("the number of steps must be from 0 to {}", limits::kTicks);
  }
  Lock lock(mutex_);
  AwaitHostFrame(lock);
  CheckRunning();
  if (change.real_time) pace_.real_time = real_time;
  if (change.paused || change.steps > 0) {
    pace_.paused = change.steps > 0 || *change.paused;
    steps_allowed_ = change.steps > 0 ? std::min(steps_allowed_ + change.steps, limits::kTicks) : 0;
  }
  if (pace_.real_time > 0 && !clock_.joinable()) clock_ = std::thread([this] { KeepTime(); });
  ++revision_;
  changed_.notify_all();
  changed_.wait_for(lock, 1s, [&] {
    return change.steps == 0 || steps_allowed_ == 0 || (agent_ == nullptr && pace_.real_time == 0);
  });
}

bool Session::AwaitAgentState(Lock& lock, std::chrono::milliseconds patience) {
  const auto ready = [&, saves = agent_saves_] {
    return agent_ == nullptr || !agent_->options.can_save || agent_state_current_ ||
           agent_saves_ > saves || life_ != Life::kRunning;
  };
  if (patience > 0ms && !ready()) {
    ++savers_;
    changed_.notify_all();
    changed_.wait_for(lock, patience, ready);
    --savers_;
    changed_.notify_all();
  }
  return ready();
}

Checkpoint Session::Save(std::chrono::milliseconds patience, bool* paired) {
  Lock lock(mutex_);
  bool came = AwaitAgentState(lock, patience);
  if (paired != nullptr) {
    // A caller that needs the agent's state waits on for as long as pieces of it keep arriving.
    while (!came && agent_->IdleTime() < patience) {
      came = AwaitAgentState(
          lock, std::chrono::ceil<std::chrono::milliseconds>(patience - agent_->IdleTime()));
    }
    *paired = came;
  }

  v1::SessionState state;
  state.set_id(id_);
  wire::Write(pace_, state.mutable_pace());
  state.set_missed_deadlines(missed_deadlines_);
  simulation_.Save(state.mutable_simulation());
  const std::shared_ptr<const std::string> agent = agent_state_;
  lock.unlock();
  return {state.SerializeAsString(), agent ? *agent : ""};
}

std::int64_t Session::revision() const {
  const Lock lock(mutex_);
  return revision_;
}

std::shared_ptr<Recording> Session::Record(bool hold_session) {
  const Lock lock(mutex_);
  CheckRunning();
  std::erase_if(recordings_, [](const auto& recording) { return !recording->running(); });
  if (recordings_.size() >= kMostRecordings) {
    throw UserError(Refusal::kOverLimit, "a session can be recorded {} times at once",
                    kMostRecordings);
  }
  return recordings_.emplace_back(std::make_shared<Recording>(simulation_, hold_session));
}

std::unique_ptr<SessionLink> Session::Attach(const AttachOptions& options,
                                             const std::string& server_id) {
  if (options.agent_id.size() > limits::kNameLength) {
    throw UserError(Refusal::kOverLimit, "an agent's id may have {} bytes", limits::kNameLength);
  }
  if (!options.session_id.empty() && options.session_id != id_) {
    throw UserError(Refusal::kWrongState,
                    "session '{}' was closed, and another now has its name; start the agent anew",
                    name_);
  }
  auto attachment = std::make_unique<Attachment>(
      shared_from_this(), options, SessionLinkInfo{server_id, id_, simulation_.seed()});
  Lock lock(mutex_);
  MakeFirstFrame(lock);
  // The last agent may have just died, without the server having noticed yet.
  const bool free = changed_.wait_for(lock, 1s, [&] {
    return agent_ == nullptr ||
           (!options.agent_id.empty() && options.agent_id == agent_->options.agent_id);
  });
  CheckRunning();
  if (!free) {
    throw UserError(Refusal::kWrongState,
                    "session '{}' has an agent already; stop it, or use another session", name_);
  }
  agent_ = attachment.get();
  ++attachments_;
  concluded_.notify_all();
  agent_state_current_ = false;
  attachment->seen = simulation_.observation();
  changed_.notify_all();
  lock.unlock();
  log_.Info("agent attached",
            {{"session", name_}, {"frame", std::to_string(attachment->seen.frame)}});
  return attachment;
}

void Session::Detach(const Attachment& attachment) {
  Lock lock(mutex_);
  if (agent_ != &attachment) return;
  agent_ = nullptr;
  concluded_.notify_all();
  last_used_ = Clock::now();
  changed_.notify_all();
  lock.unlock();
  log_.Info("agent detached",
            {{"session", name_}, {"frame", std::to_string(attachment.seen.frame)}});
}

StepOutcome Session::Step(Attachment& attachment, std::span<const Spikes> actions,
                          std::span<const AgentNote> notes) {
  Lock lock(mutex_);
  if (!notes.empty()) {
    // The notes go in before any checkpoint of this frame, but not if the action will be refused.
    CheckCurrent(attachment);
    attachment.CheckNoRequest();
    if (simulation_.observation().frame == attachment.seen.frame) simulation_.CheckActions(actions);
    TakeNotesLocked(attachment, notes);
  }
  Clock::time_point deadline;
  for (;;) {
    CheckCurrent(attachment);
    if (AgentStateWanted()) return StepOutcome::kSaveAgent;
    attachment.CheckNoRequest();
    if (!pending_requests_.empty() && attachment.options.takes_requests) {
      // The clock will not wait for the response, so the action must be in.
      if (pace_.real_time > 0 && simulation_.observation().frame == attachment.seen.frame)
        Hold(actions);
      attachment.pending = std::move(pending_requests_.front());
      pending_requests_.pop_front();
      return StepOutcome::kRequest;
    }
    // In real time the body may have gone on without the agent, whose action is then too late.
    if (simulation_.observation().frame > attachment.seen.frame) break;
    if (pace_.real_time == 0 && MayAdvance() && Advance(actions)) break;
    Hold(actions);
    if (deadline == Clock::time_point()) deadline = Clock::now() + kPatience;
    if (!AwaitChange(lock, deadline)) return StepOutcome::kWaiting;
  }
  attachment.seen = simulation_.observation();
  agent_state_current_ = false;
  return StepOutcome::kFrame;
}

void Session::TakeNotes(const Attachment& attachment, std::span<const AgentNote> notes) {
  const Lock lock(mutex_);
  CheckCurrent(attachment);
  TakeNotesLocked(attachment, notes);
}

void Session::TakeNotesLocked(const Attachment& attachment, std::span<const AgentNote> notes) {
  simulation_.TakeNotes(attachment.seen.tick, notes);
  ++revision_;
}

void Session::Hold(std::span<const Spikes> actions) {
  simulation_.CheckActions(actions);
  next_actions_.assign(actions.begin(), actions.end());
  answered_ = true;
}

void Session::KeepAgentState(const Attachment& attachment, std::string state) {
  auto shared = state.empty() ? nullptr : std::make_shared<const std::string>(std::move(state));
  const Lock lock(mutex_);
  CheckCurrent(attachment);
  agent_state_.swap(shared);
  agent_state_current_ = true;
  ++agent_saves_;
  ++revision_;
  changed_.notify_all();
}

bool Session::AgentStateWanted() const {
  return savers_ > 0 && agent_->options.can_save && !agent_state_current_;
}

void Session::CheckRunning() const {
  if (life_ == Life::kClosed)
    throw UserError(Refusal::kNotFound, "session '{}' has been closed", name_);
  if (life_ == Life::kSuspended) throw Unavailable("the server is stopping");
}

void Session::CheckCurrent(const Attachment& attachment) const {
  CheckRunning();
  if (agent_ != &attachment) {
    throw UserError(Refusal::kWrongState, "the agent has attached to session '{}' again elsewhere",
                    name_);
  }
}

void Session::End(Life life, std::chrono::milliseconds patience) {
  Lock lock(mutex_);
  AwaitAgentState(lock, patience);
  life_ = std::max(life_, life);
  host_.Release();
  concluded_.notify_all();
  for (const auto& recording : recordings_) recording->End();
  changed_.notify_all();
}

bool Session::closed() const {
  const Lock lock(mutex_);
  return life_ == Life::kClosed;
}

void Session::Touch() {
  const Lock lock(mutex_);
  last_used_ = Clock::now();
}

Session::Clock::duration Session::IdleTime() const {
  const Lock lock(mutex_);
  return agent_ != nullptr ? Clock::duration() : Clock::now() - last_used_;
}

}  // namespace spikeloop
