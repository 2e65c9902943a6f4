#include "spikeloop/server/simulation/simulation.h"

#include <algorithm>
#include <random>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/hosted/offer.h"

namespace spikeloop {
namespace {

std::size_t CapacityOf(int replicas) { return limits::kSpikesPerFrame / replicas; }

void CheckLimit(std::int64_t amount, std::int64_t limit, std::string_view what) {
  if (amount > limit) {
    throw UserError(Refusal::kOverLimit, "{} come to {}, and the limit is {}", what, amount, limit);
  }
}

int CheckedReplicas(int replicas) {
  if (replicas < 1) throw UserError("a session needs at least one replica, not {}", replicas);
  CheckLimit(replicas, limits::kReplicas, "the replicas");
  return replicas;
}

std::shared_ptr<const BodyDescription> Admit(const BodySpec& spec, int replicas) {
  auto body = std::make_shared<const BodyDescription>(DescribeBody(spec));
  CheckLimit(std::int64_t{replicas} * body->frame_ticks, limits::kReplicaTicks,
             "replicas times frame_ticks");
  CheckLimit(std::int64_t{replicas} * ChannelCount(body->wiring.sensors), limits::kReplicaChannels,
             "replicas times sensor channels");
  return body;
}

Rig MakeRig(std::shared_ptr<const BodyDescription> body, std::uint64_t seed, int epoch,
            int replicas) {
  return {std::move(body), Random(seed).Derive("epoch", epoch), CapacityOf(replicas)};
}

}  // namespace

void CheckTimelineSize(const SessionSpec& spec) {
  CheckLimit(std::ssize(spec.timeline), limits::kScheduledEvents, "the timeline's events");
  std::int64_t touched = 0;
  std::int64_t phases = 0;
  for (const ScheduledEvent& scheduled : spec.timeline) {
    const auto* add = std::get_if<AddFault>(&scheduled.event);
    touched += add != nullptr && add->fault.replica ? 1 : spec.replicas;
    phases += std::holds_alternative<BeginPhase>(scheduled.event) ? 1 : 0;
  }
  CheckLimit(touched, limits::kReplicaEvents, "replicas times events");
  CheckLimit(phases, limits::kPhases, "the timeline's phases");
  CheckLimit(phases * spec.replicas, limits::kReplicaPhases, "replicas times phases");
}

void AboutScheduled(const ScheduledEvent& scheduled, const std::function<void()>& work) {
  try {
    work();
  } catch (const UserError& error) {
    throw UserError(error.refusal(), "the timeline's event at tick {}: {}", scheduled.tick,
                    error.what());
  }
}

Simulation::Simulation(std::uint64_t seed, int replicas, const BodySpec& body)
    : seed_(seed), chronicle_(CheckedReplicas(replicas)), findings_(replicas) {
  body_ = Admit(body, replicas);
  for (int k = 0; k < replicas; ++k) replicas_.push_back({MakeRig(body_, seed + k, 0, replicas)});
  observation_ = {
      .replicas = std::vector<Frame>(replicas), .body = body_, .agent_settings = agent_settings_};
  chronicle_.Open("", *body_, 0, AllTotals());
}

Simulation::Simulation(const SessionSpec& spec)
    : Simulation(spec.seed ? *spec.seed : std::random_device()(), spec.replicas, spec.body) {
  if (spec.timeline.empty()) return;
  CheckTimelineSize(spec);
  timeline_.assign(spec.timeline.begin(), spec.timeline.end());
  std::stable_sort(timeline_.begin(), timeline_.end(),
                   [](const auto& a, const auto& b) { return a.tick < b.tick; });
  Simulation rehearsal(seed_, spec.replicas, spec.body);
  for (const ScheduledEvent& scheduled : timeline_)
    AboutScheduled(scheduled, [&] { rehearsal.Rehearse(scheduled); });
}

AppliedEvent Simulation::Rehearse(const ScheduledEvent& scheduled) {
  if (scheduled.tick < 0 || scheduled.tick > limits::kTicks) {
    throw UserError("a tick must be from 0 to {}", limits::kTicks);
  }
  if (std::holds_alternative<EditAgent>(scheduled.event))
    throw UserError("an edit of the agent cannot be scheduled");
  tick_ = scheduled.tick;
  return Apply(scheduled.event);
}

void Simulation::CheckActions(std::span<const Spikes> actions) const {
  if (actions.size() != replicas_.size()) {
    throw UserError("the action is for {} replicas, and the session has {}", actions.size(),
                    replicas());
  }
  const BodyDescription& answered = *observation_.body;
  const int channels = ChannelCount(answered.wiring.actuators);
  for (const Spikes& spikes : actions) {
    if (observation_.frame < 0 && !spikes.empty())
      throw UserError("there is no frame to answer yet");
    CheckLimit(std::ssize(spikes), static_cast<std::int64_t>(CapacityOf(replicas())),
               "one replica's actuator spikes in a frame");
    CheckSpikes(spikes, Line::kActuator, channels, answered.frame_ticks);
  }
}

std::span<const Spike> Simulation::Deliverable(const Spikes& action) const {
  return observation_.epoch == epoch_ ? action : std::span<const Spike>();
}

std::vector<InstanceStep> Simulation::Preview(std::span<const Spikes> actions) {
  std::vector<InstanceStep> steps;
  steps.reserve(replicas_.size());
  for (int k = 0; k < replicas(); ++k)
    steps.push_back(replicas_[k].rig.Preview(tick_, Deliverable(actions[k])));
  return steps;
}

void Simulation::Supply(std::span<const HostedFrame> hosted) {
  if (hosted.size() != (body_->hosted ? replicas_.size() : 0))
    throw UserError("{} frames of a host do not fit the body and its replicas", hosted.size());
  for (const HostedFrame& frame : hosted) CheckHostedFrame(frame, *body_, CapacityOf(replicas()));
  for (std::size_t k = 0; k < hosted.size(); ++k) replicas_[k].rig.hosted().Supply(hosted[k]);
}

void Simulation::Step(std::span<const Spikes> actions, std::span<const HostedFrame> hosted) {
  CheckActions(actions);
  ApplyDueEvents();
  Supply(hosted);
  loop_.Run(replicas(), [&](int index) {
    Replica& replica = replicas_[index];
    Frame& frame = observation_.replicas[index];
    replica.rig.Step(tick_, Deliverable(actions[index]), frame);
    replica.digest.Add(actions[index]);
    replica.digest.Add(frame);
    replica.rewards += std::ssize(frame.rewards);
    replica.punishments += std::ssize(frame.punishments);
  });

  ++observation_.frame;
  observation_.tick = std::exchange(tick_, tick_ + body_->frame_ticks);
  observation_.epoch = epoch_;
  observation_.body = body_;
  observation_.agent_settings = agent_settings_;
  if (chronicle_.CountFrame()) chronicle_.TakeSample(tick_, AllTotals());
}

void Simulation::TakeNotes(Ticks tick, std::span<const AgentNote> notes) {
  if (observation_.frame < 0 || tick < 0 || tick > observation_.tick)
    throw UserError("the notes are about a frame at tick {}, which has not been made", tick);
  CheckNotes(notes, replicas(), tick);
  for (const AgentNote& note : notes) findings_.Check(note);
  for (const AgentNote& note : notes) {
    if (note.surprisal) chronicle_.AddSurprisal(note.replica, tick, *note.surprisal);
    if (!note.findings.empty()) findings_.Add(note);
  }
}

void Simulation::ApplyDueEvents() {
  for (; has_due_events(); timeline_.pop_front()) {
    try {
      Apply(timeline_.front().event);
    } catch (const UserError& error) {  // Someone has changed the session since the rehearsal.
      Announce({timeline_.front().event, observation_.frame + 1, tick_, epoch_, error.what()});
    }
  }
}

AppliedEvent Simulation::Apply(Event event) {
  std::visit([this](auto& kind) { this->Take(kind); }, event);
  AppliedEvent applied{std::move(event), observation_.frame + 1, tick_, epoch_};
  Announce(applied);
  return applied;
}

void Simulation::Announce(const AppliedEvent& applied) {
  if (std::ssize(events_) >= limits::kScheduledEvents) events_.pop_front();
  events_.push_back(applied);
  // The history says which weights were set. Only a recording has room for their values.
  if (auto* edit = std::get_if<EditAgent>(&events_.back().event); edit != nullptr && edit->weights)
    edit->weights->values = std::vector<float>();
  if (listener_) listener_(applied);
}

void Simulation::Take(SwapBody& swap) {
  body_ = Admit(swap.body, replicas());
  swap.body.settings = body_->settings;
  chronicle_.Close(tick_, AllTotals());
  ++epoch_;
  for (int k = 0; k < replicas(); ++k) {
    replicas_[k].rig =
        MakeRig(body_, swap.seed.value_or(seed_) + k, swap.seed ? 0 : epoch_, replicas());
  }
  chronicle_.Open("", *body_, tick_, AllTotals());
}

void Simulation::Take(AddFault& add) {
  FaultSpec& spec = add.fault;
  const std::vector<const FaultSpec*> present = Faults();
  CheckLimit(std::ssize(present) + 1, limits::kSessionFaults, "the session's faults");
  const auto taken = [&] {
    return std::any_of(present.begin(), present.end(),
                       [&](const auto* fault) { return fault->id == spec.id; });
  };
  std::int64_t named = faults_named_;
  if (spec.id.empty()) {
    do {
      spec.id = fmt::format("f{}", ++named);
    } while (taken());
  }
  CheckName("id", spec.id);
  if (spec.id == "all") throw KeyError("id", "'all' stands for every fault; choose another id");
  if (taken())
    throw KeyError("id", fmt::format("there is a fault '{}' already", spec.id), Refusal::kExists);
  if (spec.replica) ReplicaAt(*spec.replica);

  const std::span<Replica> struck =
      std::span(replicas_).subspan(spec.replica.value_or(0), spec.replica ? 1 : replicas());
  std::vector<Fault> faults;
  for (const Replica& replica : struck) faults.push_back(replica.rig.Prepare(spec, tick_));
  spec = faults.front().spec();
  for (std::size_t i = 0; i < struck.size(); ++i) struck[i].rig.Add(std::move(faults[i]));
  faults_named_ = named;
}

void Simulation::Take(const ClearFaults& clear) {
  const std::string id = clear.id == "all" ? "" : clear.id;
  std::vector<std::string> ids;
  for (const FaultSpec* fault : Faults()) ids.push_back(fault->id);
  if (!id.empty() && std::find(ids.begin(), ids.end(), id) == ids.end()) {
    throw UserError(Refusal::kNotFound, "{}", UnknownName("fault", id, ids));
  }
  for (Replica& replica : replicas_) replica.rig.Clear(id, tick_);
}

void Simulation::Take(const BeginPhase& phase) {
  CheckName("phase", phase.name);
  chronicle_.Close(tick_, AllTotals());
  chronicle_.Open(phase.name, *body_, tick_, AllTotals());
}

void Simulation::Take(const TuneAgent& tune) {
  Settings merged = tune.settings;
  merged.insert(agent_settings_->begin(), agent_settings_->end());
  CheckSize(merged);
  agent_settings_ = std::make_shared<const Settings>(std::move(merged));
}

std::vector<const FaultSpec*> Simulation::Faults() const {
  std::vector<const FaultSpec*> specs;
  for (const Replica& replica : replicas_) {
    for (const Fault& fault : replica.rig.faults()) {
      const bool first_seen = fault.spec().replica || &replica == replicas_.data();
      if (first_seen && fault.InForceAt(tick_)) specs.push_back(&fault.spec());
    }
  }
  return specs;
}

SessionInfo Simulation::Info() const {
  const Phase phase = std::move(chronicle_.Phases(0, 1, tick_, TotalsOf(replicas_[0])).back());
  SessionInfo info{.seed = seed_,
                   .body = *body_,
                   .frames = observation_.frame + 1,
                   .tick = tick_,
                   .epoch = epoch_,
                   .phase = phase.name,
                   .score = phase.FinalMetric(0),
                   .agent_settings = *agent_settings_,
                   .finding_count = findings_.count(),
                   .recent_findings = findings_.recent(),
                   .surprisal = chronicle_.LastSurprisal(0)};
  for (const FaultSpec* fault : Faults()) info.faults.push_back(*fault);
  for (const Replica& replica : replicas_) {
    info.overflowed_spikes += replica.rig.overflowed_spikes();
    info.digests.push_back(replica.digest.Hex());
  }
  return info;
}

History Simulation::HistoryOf(int replica) const {
  return {chronicle_.Phases(replica, limits::kPhases, tick_, TotalsOf(ReplicaAt(replica))),
          {events_.begin(), events_.end()},
          {findings_.kept(replica).begin(), findings_.kept(replica).end()},
          findings_.dropped(replica)};
}

std::vector<Shape> Simulation::Draw(int replica) const {
  return ReplicaAt(replica).rig.body().Draw();
}

const Simulation::Replica& Simulation::ReplicaAt(int index) const {
  if (index < 0 || index >= replicas()) {
    throw KeyError("replica",
                   fmt::format("there is no replica {}; they are 0 to {}", index, replicas() - 1),
                   Refusal::kNotFound);
  }
  return replicas_[index];
}

Totals Simulation::TotalsOf(const Replica& replica) {
  return {replica.rewards, replica.punishments, replica.rig.body().metrics()};
}

std::span<const Totals> Simulation::AllTotals() {
  totals_.clear();
  for (const Replica& replica : replicas_) totals_.push_back(TotalsOf(replica));
  return totals_;
}

}  // namespace spikeloop
