// A Simulation is the deterministic part of a session: the replicas of a body, their faults, the
// timeline and the history. It needs no server, so a program can step one in its own process.
#pragma once

#include <deque>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "spikeloop/core/digest.h"
#include "spikeloop/core/parallel.h"
#include "spikeloop/core/session/session_link.h"
#include "spikeloop/core/session/session_types.h"
#include "spikeloop/envs/rig.h"
#include "spikeloop/server/simulation/chronicle.h"
#include "spikeloop/server/simulation/finding_log.h"

namespace spikeloop {

namespace v1 {
class SimulationState;
}

/// Throws UserError if the timeline has too many events or phases for its replicas.
void CheckTimelineSize(const SessionSpec& spec);
/// Runs `work`. A UserError from it is thrown again with the tick of `scheduled` in its message.
void AboutScheduled(const ScheduledEvent& scheduled, const std::function<void()>& work);

/// The same spec with a seed, and the same actions and events, always give the same frames.
///
/// A simulation has no lock, so only one thread at a time may call it. Step may spread the replicas
/// over several threads, which does not change the result. An action or event that is refused with
/// a UserError leaves the simulation unchanged.
class Simulation {
 public:
  /// Makes a simulation that has no frame yet, and ignores the spec's name. It tries out the whole
  /// timeline on a copy, so a bad event throws UserError here, and not in the middle of a run.
  explicit Simulation(const SessionSpec& spec);
  /// Restores what Save wrote. Throws UserError if the state is damaged.
  explicit Simulation(const v1::SimulationState& state);
  void Save(v1::SimulationState* state);

  /// Applies the scheduled events that are due, gives the actions to the bodies, and makes the next
  /// frame, which observation() then holds. `actions` has one list of actuator spikes for each
  /// replica, and the lists must be empty for the first frame.
  ///
  /// For a hosted body, `hosted` must be the host's answer to Preview.
  void Step(std::span<const Spikes> actions, std::span<const HostedFrame> hosted = {});
  /// Throws the UserError that Step would throw for these actions, if there is one.
  void CheckActions(std::span<const Spikes> actions) const;
  /// Does the first part of Step. Afterwards body() is the body that will make the next frame. An
  /// event that does not fit any more is skipped, and the history records why.
  void ApplyDueEvents();
  bool has_due_events() const { return !timeline_.empty() && timeline_.front().tick <= tick_; }

  /// Enters into the history the agent's notes on the frame that starts at `tick`. They change no
  /// frame, and repeating them changes nothing. Throws UserError for a bad note, and takes none.
  void TakeNotes(Ticks tick, std::span<const AgentNote> notes);

  // These three may be called only if the body is hosted, which means that a client runs it.
  /// Returns what Step would hand to each replica's body, and changes nothing. Call ApplyDueEvents
  /// first.
  std::vector<InstanceStep> Preview(std::span<const Spikes> actions);
  bool body_has_stepped() const { return replicas_.front().rig.hosted().has_stepped(); }
  /// Returns the HostedFrame::state of a replica's newest frame.
  const std::string& HostedState(int replica) const {
    return replicas_[replica].rig.hosted().state();
  }

  /// Applies an event, which takes effect from the next frame. Throws UserError if it does not fit.
  AppliedEvent Apply(Event event);
  /// Moves the time to the event's tick, and applies the event. Use it only to check a timeline, on
  /// a simulation that will never step.
  AppliedEvent Rehearse(const ScheduledEvent& scheduled);
  /// Forgets the scheduled events. A replay does so because its recording has every event.
  void DropTimeline() { timeline_.clear(); }
  /// Sets a function that is called for each event as it is applied, including scheduled ones.
  void set_listener(std::function<void(const AppliedEvent&)> listener) {
    listener_ = std::move(listener);
  }

  /// The newest frame of each replica. Before the first Step, its `frame` is −1.
  const Observation& observation() const { return observation_; }
  const BodyDescription& body() const { return *body_; }
  int replicas() const { return static_cast<int>(replicas_.size()); }
  std::uint64_t seed() const { return seed_; }

  /// Returns a SessionInfo with those fields filled in that do not depend on clients or clocks.
  SessionInfo Info() const;
  History HistoryOf(int replica) const;
  std::vector<Shape> Draw(int replica) const;
  /// Returns the actuator spikes that last reached the replica's body, as Rig::delivered does.
  const Spikes* Delivered(int replica) const { return replicas_[replica].rig.delivered(); }
  /// Throws UserError unless there is a replica of this index.
  void CheckReplica(int replica) const { ReplicaAt(replica); }

 private:
  struct Replica {
    Rig rig;
    Digest digest;
    std::int64_t rewards = 0;
    std::int64_t punishments = 0;
  };

  Simulation(std::uint64_t seed, int replicas, const BodySpec& body);

  void Take(SwapBody& swap);
  void Take(AddFault& add);
  void Take(const ClearFaults& clear);
  void Take(const BeginPhase& phase);
  void Take(const TuneAgent& tune);
  /// The agent has applied the edit already, so it only needs to enter the history.
  static void Take(const EditAgent& /*edit*/) {}
  void Announce(const AppliedEvent& applied);
  void Supply(std::span<const HostedFrame> hosted);
  /// Returns the action's spikes, or none if they were meant for the body before a swap.
  std::span<const Spike> Deliverable(const Spikes& action) const;

  /// Lists the faults in force. A fault on every replica is listed once.
  std::vector<const FaultSpec*> Faults() const;
  const Replica& ReplicaAt(int index) const;
  static Totals TotalsOf(const Replica& replica);
  std::span<const Totals> AllTotals();

  std::uint64_t seed_;
  std::shared_ptr<const BodyDescription> body_;
  std::shared_ptr<const Settings> agent_settings_ = std::make_shared<const Settings>();
  std::vector<Replica> replicas_;
  int epoch_ = 0;
  Ticks tick_ = 0;  ///< Where the next frame starts.
  std::int64_t faults_named_ = 0;
  std::deque<ScheduledEvent> timeline_;
  Observation observation_;
  Chronicle chronicle_;
  FindingLog findings_;
  std::deque<AppliedEvent> events_;

  std::function<void(const AppliedEvent&)> listener_;
  ReplicaLoop loop_;
  std::vector<Totals> totals_;
};

}  // namespace spikeloop
