// A Session makes a Simulation safe to share between threads, and adds what depends on time and on
// clients: the attached agent, pausing, real time, probes, recordings and saving.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <thread>

#include "spikeloop/server/hosting/host_exchange.h"
#include "spikeloop/server/session/log.h"
#include "spikeloop/server/session/raster_log.h"
#include "spikeloop/server/simulation/simulation.h"
#include "spikeloop/server/storage/recording.h"

namespace spikeloop {

/// One agent steps a session while other threads change, watch and save it. Any thread may call any
/// method. One lock covers a whole step, so everything else happens between two frames, and no call
/// holds that lock while it waits or does I/O. The gRPC, shared-memory and embedded transports all
/// lead to this class.
class Session : public std::enable_shared_from_this<Session> {
 public:
  using Clock = std::chrono::steady_clock;
  /// How long a step waits for a frame before it returns StepOutcome::kWaiting.
  static constexpr std::chrono::milliseconds kPatience{100};

  /// Says what a restored session is.
  enum class Origin {
    kRestart,  ///< The same session, loaded from a state directory with its id and pace.
    kCopy,     ///< A new session with an id of its own, which starts in lock-step.
  };

  /// Makes a new session, or throws UserError for a bad spec. A hosted body needs `hosts`, and its
  /// BodySpec must have the `offer` filled in.
  static std::shared_ptr<Session> Create(const SessionSpec& spec, Log log,
                                         std::shared_ptr<const Hosts> hosts = nullptr);
  /// Makes a session from a checkpoint. Throws UserError if the checkpoint is damaged.
  static std::shared_ptr<Session> Restore(std::string name, Checkpoint checkpoint, Origin origin,
                                          Log log, std::shared_ptr<const Hosts> hosts = nullptr);
  ~Session();

  const std::string& name() const { return name_; }
  int replicas() const { return simulation_.replicas(); }
  SessionInfo Info() const;
  History HistoryOf(int replica) const;
  View ViewOf(int replica) const;

  /// Returns a replica's view and recent spikes, and the agent's report if the request asks for
  /// one. A session serves 100 probes and edits a second, so the call may wait for its turn, and
  /// then for the agent.
  ProbeReply Probe(const ProbeRequest& request);

  /// Applies an event before the next frame, or throws UserError. For an EditAgent, it waits until
  /// the agent has accepted or refused the edit.
  AppliedEvent Apply(const Event& event);
  /// If the change has `steps`, this waits up to a second for those frames to be made.
  void SetPace(const PaceChange& change);

  /// Returns a checkpoint. It first waits up to `patience` for the attached agent to give its
  /// state, so that both are saved at the same frame. If the agent is too slow, the checkpoint has
  /// the last state that it gave.
  ///
  /// If `paired` is not null, the wait goes on for as long as pieces of the state keep arriving.
  /// `*paired` is then set to false if the agent was asked and did not answer, and otherwise to
  /// true.
  Checkpoint Save(std::chrono::milliseconds patience, bool* paired = nullptr);
  /// Asks this session's agent to run a copy of itself in `fork`. Returns once the copy has
  /// attached, and gives the fork this session's pace. Throws UserError if the agent refuses or
  /// does not answer.
  void HaveAgentRun(Session& fork);
  /// Returns a counter that rises whenever Save would return something new.
  std::int64_t revision() const;

  /// Starts a recording at the present frame. If its reader falls behind, the session waits when
  /// `hold_session` is set, and otherwise the recording fails.
  std::shared_ptr<Recording> Record(bool hold_session);

  /// Attaches an agent, and returns its session link. An agent in this process uses the result
  /// directly, and the other transports forward their calls to it. Throws UserError if another
  /// agent is attached, and Unavailable if a hosted body cannot make its first frame.
  std::unique_ptr<SessionLink> Attach(const AttachOptions& options, const std::string& server_id);

  /// Close and Suspend both end the recordings, and refuse further steps and events. After Close,
  /// clients are told that the session is gone. After Suspend, they get Unavailable and may come
  /// back later. Suspend first waits for the agent's state, as Save does.
  void Close() { End(Life::kClosed, {}); }
  void Suspend(std::chrono::milliseconds patience = {}) { End(Life::kSuspended, patience); }
  bool closed() const;

  /// Marks the session as used at this moment.
  void Touch();
  /// Returns the time since the session was last touched or had an agent. It is 0 while it has one.
  Clock::duration IdleTime() const;

 private:
  class Attachment;
  struct PendingRequest;
  enum class Life { kRunning, kSuspended, kClosed };
  using Lock = std::unique_lock<std::mutex>;

  Session(std::string name, std::string id, Simulation simulation, Log log,
          std::shared_ptr<const Hosts> hosts);

  StepOutcome Step(Attachment& attachment, std::span<const Spikes> actions,
                   std::span<const AgentNote> notes);
  void TakeNotes(const Attachment& attachment, std::span<const AgentNote> notes);
  void KeepAgentState(const Attachment& attachment, std::string state);
  void TakeResponse(Attachment& attachment, const AgentResponse& response);
  void Detach(const Attachment& attachment);
  void End(Life life, std::chrono::milliseconds patience);
  /// The loop of clock_, which makes the frames in real time.
  void KeepTime();

  // The caller of each function below must hold the lock.
  SessionInfo InfoLocked() const;
  View ViewLocked(int replica) const;
  void AwaitTurn(Lock& lock);
  /// Passes a request to the agent, and throws UserError unless the agent accepts it in time.
  void AskAgent(Lock& lock, PendingRequest asked, std::chrono::seconds patience);
  AppliedEvent Edit(Lock& lock, const EditAgent& edit);
  bool AwaitAgentState(Lock& lock, std::chrono::milliseconds patience);
  void CheckRunning() const;
  void CheckCurrent(const Attachment& attachment) const;
  void TakeNotesLocked(const Attachment& attachment, std::span<const AgentNote> notes);
  /// Keeps the agent's actions until the next frame is due.
  void Hold(std::span<const Spikes> actions);
  bool MayAdvance() const;
  bool AgentStateWanted() const;
  /// Tries to make a frame, and returns whether it did. For a hosted body, the first call only asks
  /// the host. Call it again after AwaitChange.
  bool Advance(std::span<const Spikes> actions);
  void MakeFrame(std::span<const Spikes> actions, std::span<const HostedFrame> hosted);
  void MakeFirstFrame(Lock& lock);
  /// Waits for `changed_`, or works for the answer of a local host, without the lock. Returns false
  /// if the deadline has passed.
  bool AwaitChange(Lock& lock, Clock::time_point deadline);
  /// Waits for the host to finish the frame that it is making, unless it has stalled, so that a
  /// change falls between two frames.
  void AwaitHostFrame(Lock& lock);

  const std::string name_;
  const std::string id_;
  const Log log_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Simulation simulation_;
  HostExchange host_;
  int host_frame_waiters_ = 0;  ///< The threads that are in AwaitHostFrame.
  std::vector<Spikes> last_actions_;
  Life life_ = Life::kRunning;
  std::int64_t revision_ = 0;
  Clock::time_point last_used_ = Clock::now();
  std::vector<std::shared_ptr<Recording>> recordings_;

  const Attachment* agent_ = nullptr;
  std::shared_ptr<const std::string> agent_state_;
  bool agent_state_current_ = false;  ///< The attached agent has saved since it last got a frame.
  std::int64_t agent_saves_ = 0;
  int savers_ = 0;  ///< The threads that wait for the agent's state.
  std::int64_t attachments_ = 0;
  std::int64_t agent_edits_ = 0;
  /// The requests that the agent has not been given yet.
  std::deque<std::shared_ptr<PendingRequest>> pending_requests_;
  /// Signals that a request has ended. Unlike `changed_`, it does not wake its waiters on every
  /// frame.
  std::condition_variable concluded_;
  Clock::time_point next_turn_;  ///< The earliest time for the next probe or edit.
  std::optional<RasterLog> raster_;

  Pace pace_;
  std::int64_t steps_allowed_ = 0;    ///< The frames that may still be made while paused.
  std::vector<Spikes> next_actions_;  ///< In real time, they wait here for their frame to be due.
  bool answered_ = false;             ///< Whether next_actions_ holds the agent's answer.
  std::int64_t missed_deadlines_ = 0;
  std::thread clock_;  ///< Started when real time is first asked for.
};

}  // namespace spikeloop
