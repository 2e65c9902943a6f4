// The loop that connects Spikeloop's own agent to a session: it passes each frame to the agent, and
// sends the agent's spikes back.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

#include "spikeloop/agents/agent.h"
#include "spikeloop/client/agent/agent_scope.h"
#include "spikeloop/client/agent/note_queue.h"
#include "spikeloop/core/bound_members.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/parallel.h"
#include "spikeloop/core/session/session_link.h"

namespace spikeloop {

/// A function that is given messages for the user, one line at a time.
using Notify = std::function<void(const std::string& line)>;

/// Says when a run ends.
struct RunLimits {
  Ticks until = limits::kTicks;  ///< The run ends once the session has reached this tick.
  /// If it is given, any thread can set it to end the run.
  const std::atomic<bool>* stop = nullptr;
  std::int64_t last_frame = limits::kTicks;  ///< The run also ends once it has answered this frame.

  bool stopped() const { return stop != nullptr && stop->load(std::memory_order_relaxed); }
  static constexpr auto BoundMembers() { return std::tuple(&RunLimits::until, &RunLimits::stop); }
};

/// Holds an independent Agent for each replica of a session, and runs them. Of the body, the agents
/// learn only its spikes, its channel names and the length of its frames. The loop also answers the
/// session's requests to save, probe, edit and fork them. Only one thread at a time may call it.
class AgentLoop {
 public:
  /// Makes `replicas` new agents. Agent k gets seed + k, as replica k of a session does.
  AgentLoop(const AgentSettings& settings, std::uint64_t seed, int replicas);
  AgentLoop(AgentLoop&&) = default;
  /// Assignment would destroy the old agents before the AgentScope that refers to one of them.
  AgentLoop& operator=(AgentLoop&&) = delete;
  /// Throws UserError if `replicas` such agents would have more than limits::kReplicaNeurons
  /// neurons.
  static void CheckSize(const AgentSettings& settings, int replicas);

  /// Makes a loop that continues exactly where the one that called Save left off, with the saved
  /// settings. Throws UserError if the state is damaged.
  ///
  /// If `settings` is given, its controls (such as `frozen`) replace the saved ones. Each of its
  /// other values must be either the default or the saved value, or Restore throws UserError. An
  /// agent that has been edited ignores `settings`.
  static AgentLoop Restore(std::string_view state, const AgentSettings* settings = nullptr);
  /// Returns the settings and the whole state of all the agents, as bytes for Restore.
  std::string Save();

  /// Copies what the agents of `trained` have learned. Call it before the first Run. `trained` must
  /// have as many agents as this loop, or a single one that all then copy.
  void Adopt(const AgentLoop& trained);

  /// Answers frames until one of `limits` is met. After a lost connection, call it again with a new
  /// session link to the same session. A frame that was answered before gets the same answer, and
  /// the agents do not learn from it twice. The session gets the agents' findings and surprisal,
  /// and `notify` gets a line for each finding.
  void Run(SessionLink& link, const RunLimits& limits, const Notify& notify = {});

  /// Answers one frame, for a caller that steps the session itself. Returns the actuator spikes of
  /// each replica. As in Run, a frame with the number of the last one gets the same answer.
  std::span<const Spikes> Act(const Observation& observation);
  /// Says that the next frame is a new one that does not follow from the last, whatever its number.
  void NoteGap();

  /// Changes the AgentControls in settings(), from the next frame on. Those that a session has set
  /// take precedence. Throws KeyError for a bad key or value.
  void Control(const Settings& changes);
  /// Applies an edit, or throws UserError. New neurons draw their weights from `seed`.
  void Edit(const EditAgent& edit, std::uint64_t seed);
  /// Throws UserError if there is no such replica.
  Agent& AgentOf(int replica);

  /// Sets a function that is called with each new finding.
  void set_finding_listener(std::function<void(const ReplicaFinding&)> listener) {
    finding_listener_ = std::move(listener);
  }
  /// Sets the function that handles a RunFork request, and that may refuse by throwing UserError.
  /// ForkRunner::Serve calls this. Without a function, such requests are refused.
  void set_fork_runner(std::function<void(const std::string& session)> run) {
    run_fork_ = std::move(run);
  }

  const AgentSettings& settings() const { return settings_; }
  /// Whether an EditAgent event has changed the settings.
  bool edited() const { return edited_; }
  /// After Act or Run, Agent::fired has the spikes of the last frame.
  const std::vector<Agent>& agents() const { return agents_; }
  /// The number of the last frame that the loop answered, or −1 before the first.
  std::int64_t frame() const { return frame_; }

 private:
  void CheckReplicas(const Observation& observation) const;
  void KeepFired(bool keep);
  void CatchUp(const Observation& observation, const Notify& notify);
  void Follow(const Observation& observation, const Notify& notify);
  void Answer(const Observation& observation, const Notify& notify);
  void Persist(Archive& archive);
  AgentResponse Serve(const SessionLink& link);
  AgentReport Probe(const ProbeRequest& probe, const SessionLink& link);

  AgentSettings settings_;
  bool edited_ = false;
  bool keeps_fired_ = false;
  std::vector<Agent> agents_;
  std::unique_ptr<AgentScope> scope_;
  std::function<void(const std::string&)> run_fork_;
  std::function<void(const ReplicaFinding&)> finding_listener_;
  std::vector<Spikes> actions_;
  NoteQueue notes_;
  ReplicaLoop loop_;

  // These describe the last frame that was answered.
  std::int64_t frame_ = -1;
  int epoch_ = -1;
  int frame_ticks_ = 0;
  Wiring wiring_;
  std::shared_ptr<const BodyDescription> body_;
  std::shared_ptr<const Settings> controls_;
};

}  // namespace spikeloop
