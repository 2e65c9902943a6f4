#include "spikeloop/proto/messages/convert.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/proto/messages/convert_spikes.h"

namespace spikeloop::wire {
namespace {

template <class T>
std::optional<T> If(bool present, T value) {
  return present ? std::optional(value) : std::nullopt;
}

}  // namespace

void Write(const Settings& from, TextMap* to) {
  for (const auto& [name, value] : from) (*to)[Utf8(name)] = Utf8(value);
}

Settings Read(const TextMap& from) {
  Settings settings;
  for (const auto& pair : from) settings[pair.first] = pair.second;
  return settings;
}

void Write(const Port& from, v1::Port* to) {
  to->set_name(from.name);
  to->set_size(from.size);
  to->set_exclusive(from.exclusive);
  to->set_graded(from.graded);
}

Port Read(const v1::Port& from) {
  return {from.name(), from.size(), from.exclusive(), from.graded()};
}

void Write(const MetricSpec& from, v1::MetricSpec* to) {
  to->set_name(from.name);
  to->set_unit(from.unit);
  to->set_help(from.help);
}

MetricSpec Read(const v1::MetricSpec& from) { return {from.name(), from.unit(), from.help()}; }

void Write(const SettingSpec& from, v1::SettingSpec* to) {
  to->set_name(from.name);
  to->set_type(static_cast<v1::SettingSpec::Type>(static_cast<int>(from.type) + 1));
  to->set_unit(from.unit);
  to->set_default_value(from.default_value);
  to->set_min(from.range.min);
  to->set_max(from.range.max);
  to->mutable_choices()->Assign(from.choices.begin(), from.choices.end());
  to->set_help(from.help);
  to->set_live(from.live);
}

SettingSpec Read(const v1::SettingSpec& from) {
  const bool known = from.type() > 0 && v1::SettingSpec::Type_IsValid(from.type());
  return {from.name(),
          known ? static_cast<SettingType>(from.type() - 1) : SettingType::kText,
          from.unit(),
          from.default_value(),
          {from.min(), from.max()},
          {from.choices().begin(), from.choices().end()},
          from.help(),
          from.live()};
}

void Write(const BodySpec& from, v1::BodySpec* to) {
  to->set_kind(Utf8(from.kind));
  Write(from.settings, to->mutable_settings());
  if (from.offer) Write(*from.offer, to->mutable_offer());
}

BodySpec Read(const v1::BodySpec& from) {
  return {from.kind(), Read(from.settings()), If(from.has_offer(), Read(from.offer()))};
}

void Write(const BodyDescription& from, v1::BodyDescription* to) {
  to->set_kind(from.kind);
  to->set_summary(from.summary);
  WriteAll(from.wiring.sensors, to->mutable_sensors());
  WriteAll(from.wiring.actuators, to->mutable_actuators());
  to->set_frame_ticks(from.frame_ticks);
  to->set_tick_seconds(from.tick_seconds);
  WriteAll(from.metrics, to->mutable_metrics());
  WriteAll(from.specs, to->mutable_specs());
  Write(from.settings, to->mutable_settings());
  to->set_hosted(from.hosted);
  if (from.wiring.punishment_cost) to->set_punishment_cost(*from.wiring.punishment_cost);
}

BodyDescription Read(const v1::BodyDescription& from) {
  return {from.kind(),
          from.summary(),
          {ReadAll(from.sensors()), ReadAll(from.actuators()),
           from.has_punishment_cost() ? std::optional(from.punishment_cost()) : std::nullopt},
          from.frame_ticks(),
          from.tick_seconds(),
          ReadAll(from.metrics()),
          ReadAll(from.specs()),
          Read(from.settings()),
          from.hosted()};
}

void Write(const FaultKindDescription& from, v1::FaultKind* to) {
  to->set_name(from.name);
  to->set_summary(from.summary);
  WriteAll(from.specs, to->mutable_specs());
}

FaultKindDescription Read(const v1::FaultKind& from) {
  return {from.name(), from.summary(), ReadAll(from.specs())};
}

void Write(const Catalog& from, v1::Catalog* to) {
  WriteAll(from.bodies, to->mutable_bodies());
  WriteAll(from.fault_kinds, to->mutable_fault_kinds());
  WriteAll(from.common_fault_specs, to->mutable_common_fault_specs());
}

Catalog Read(const v1::Catalog& from) {
  return {ReadAll(from.bodies()), ReadAll(from.fault_kinds()), ReadAll(from.common_fault_specs())};
}

void Write(const FaultSpec& from, v1::FaultSpec* to) {
  to->set_kind(Utf8(from.kind));
  to->set_target(Utf8(from.target));
  Write(from.settings, to->mutable_settings());
  to->set_id(Utf8(from.id));
  if (from.replica) to->set_replica(*from.replica);
}

FaultSpec Read(const v1::FaultSpec& from) {
  return {from.kind(), from.target(), Read(from.settings()), from.id(),
          If(from.has_replica(), from.replica())};
}

void Write(const LinkWeights& from, v1::LinkWeights* to) {
  to->set_link(from.link);
  to->set_first_row(from.first_row);
  to->mutable_values()->Assign(from.values.begin(), from.values.end());
  to->set_rows(from.rows);
  to->set_kernels(from.kernels);
  to->set_neurons(from.neurons);
}

LinkWeights Read(const v1::LinkWeights& from) {
  return {from.link(), from.first_row(), {from.values().begin(), from.values().end()},
          from.rows(), from.kernels(),   from.neurons()};
}

void Write(const EditAgent& from, v1::EditAgent* to) {
  Write(from.settings, to->mutable_settings());
  if (from.weights) Write(*from.weights, to->mutable_weights());
  if (from.replica) to->set_replica(*from.replica);
}

EditAgent Read(const v1::EditAgent& from) {
  return {Read(from.settings()), If(from.has_weights(), Read(from.weights())),
          If(from.has_replica(), from.replica())};
}

void Write(const Event& from, v1::Event* to) {
  std::visit(
      Overloaded{
          [&](const SwapBody& swap) {
            Write(swap.body, to->mutable_swap_body()->mutable_body());
            if (swap.seed) to->mutable_swap_body()->set_seed(*swap.seed);
          },
          [&](const AddFault& add) { Write(add.fault, to->mutable_add_fault()); },
          [&](const ClearFaults& clear) { to->mutable_clear_faults()->set_id(Utf8(clear.id)); },
          [&](const BeginPhase& phase) { to->mutable_begin_phase()->set_name(Utf8(phase.name)); },
          [&](const TuneAgent& tune) {
            Write(tune.settings, to->mutable_tune_agent()->mutable_settings());
          },
          [&](const EditAgent& edit) { Write(edit, to->mutable_edit_agent()); }},
      from);
}

Event Read(const v1::Event& from) {
  switch (from.event_case()) {
    case v1::Event::kSwapBody:
      return SwapBody{Read(from.swap_body().body()),
                      If(from.swap_body().has_seed(), from.swap_body().seed())};
    case v1::Event::kAddFault:
      return AddFault{Read(from.add_fault())};
    case v1::Event::kClearFaults:
      return ClearFaults{from.clear_faults().id()};
    case v1::Event::kBeginPhase:
      return BeginPhase{from.begin_phase().name()};
    case v1::Event::kTuneAgent:
      return TuneAgent{Read(from.tune_agent().settings())};
    case v1::Event::kEditAgent:
      return Read(from.edit_agent());
    case v1::Event::EVENT_NOT_SET:
      break;
  }
  throw UserError("the event is empty, or of a kind newer than this program");
}

void Write(const ScheduledEvent& from, v1::ScheduledEvent* to) {
  to->set_tick(from.tick);
  Write(from.event, to->mutable_event());
}

ScheduledEvent Read(const v1::ScheduledEvent& from) { return {from.tick(), Read(from.event())}; }

void Write(const AppliedEvent& from, v1::AppliedEvent* to) {
  Write(from.event, to->mutable_event());
  to->set_frame(from.frame);
  to->set_tick(from.tick);
  to->set_epoch(from.epoch);
  to->set_error(from.error);
}

AppliedEvent Read(const v1::AppliedEvent& from) {
  return {Read(from.event()), from.frame(), from.tick(), from.epoch(), from.error()};
}

void Write(const SessionSpec& from, v1::SessionSpec* to) {
  to->set_name(Utf8(from.name));
  Write(from.body, to->mutable_body());
  if (from.seed) to->set_seed(*from.seed);
  to->set_replicas(from.replicas);
  WriteAll(from.timeline, to->mutable_timeline());
}

SessionSpec Read(const v1::SessionSpec& from) {
  return {from.name(), Read(from.body()), If(from.has_seed(), from.seed()),
          from.replicas() == 0 ? 1 : from.replicas(), ReadAll(from.timeline())};
}

void Write(const Pace& from, v1::Pace* to) {
  to->set_paused(from.paused);
  to->set_real_time(from.real_time);
}

Pace Read(const v1::Pace& from) { return {from.paused(), from.real_time()}; }

void Write(const PaceChange& from, v1::SetPaceRequest* to) {
  if (from.paused) to->set_paused(*from.paused);
  if (from.real_time) to->set_real_time(*from.real_time);
  to->set_steps(from.steps);
}

PaceChange Read(const v1::SetPaceRequest& from) {
  return {If(from.has_paused(), from.paused()), If(from.has_real_time(), from.real_time()),
          from.steps()};
}

void Write(const ReplicaFinding& from, v1::Finding* to) {
  to->set_tick(from.finding.tick);
  to->set_noticed_tick(from.finding.noticed_tick);
  to->set_kind(from.finding.kind);
  to->set_target(from.finding.target);
  to->set_response(from.finding.response);
  to->set_replica(from.replica);
}

ReplicaFinding Read(const v1::Finding& from) {
  return {from.replica(),
          {from.tick(), from.noticed_tick(), from.kind(), from.target(), from.response()}};
}

void Write(const AgentNote& from, v1::AgentNote* to) {
  to->set_replica(from.replica);
  if (from.surprisal) to->set_surprisal(*from.surprisal);
  for (const AgentFinding& finding : from.findings)
    Write(ReplicaFinding{from.replica, finding}, to->add_findings());
}

void ReadNotes(const NoteList& from, std::vector<AgentNote>& to) {
  if (from.size() > limits::kReplicas)
    throw UserError("a message has {} notes; give at most one for each replica", from.size());
  to.clear();
  for (const v1::AgentNote& note : from) {
    to.push_back({note.replica(), If(note.has_surprisal(), note.surprisal())});
    for (const v1::Finding& finding : note.findings())
      to.back().findings.push_back(Read(finding).finding);
  }
}

void Write(const SessionInfo& from, v1::SessionInfo* to) {
  to->set_name(from.name);
  to->set_id(from.id);
  to->set_seed(from.seed);
  Write(from.body, to->mutable_body());
  to->set_frames(from.frames);
  to->set_tick(from.tick);
  to->set_epoch(from.epoch);
  to->set_phase(from.phase);
  if (from.score) to->set_score(*from.score);
  WriteAll(from.faults, to->mutable_faults());
  Write(from.agent_settings, to->mutable_agent_settings());
  Write(from.pace, to->mutable_pace());
  to->set_attached(from.attached);
  to->set_has_saved_agent(from.has_saved_agent);
  to->set_missed_deadlines(from.missed_deadlines);
  to->set_overflowed_spikes(from.overflowed_spikes);
  to->mutable_digests()->Assign(from.digests.begin(), from.digests.end());
  to->set_host_status(static_cast<v1::HostStatus>(from.host_status));
  to->set_agent_takes_requests(from.agent_takes_requests);
  to->set_agent_edits(from.agent_edits);
  to->set_finding_count(from.finding_count);
  WriteAll(from.recent_findings, to->mutable_recent_findings());
  if (from.surprisal) to->set_surprisal(*from.surprisal);
}

SessionInfo Read(const v1::SessionInfo& from) {
  return {from.name(),
          from.id(),
          from.seed(),
          Read(from.body()),
          from.frames(),
          from.tick(),
          from.epoch(),
          from.phase(),
          If(from.has_score(), from.score()),
          ReadAll(from.faults()),
          Read(from.agent_settings()),
          Read(from.pace()),
          from.attached(),
          from.has_saved_agent(),
          from.missed_deadlines(),
          from.overflowed_spikes(),
          {from.digests().begin(), from.digests().end()},
          // One that is newer than this program can only be a reason to wait.
          v1::HostStatus_IsValid(from.host_status()) ? static_cast<HostStatus>(from.host_status())
                                                     : HostStatus::kStalled,
          from.agent_takes_requests(),
          from.agent_edits(),
          from.finding_count(),
          ReadAll(from.recent_findings()),
          If(from.has_surprisal(), from.surprisal())};
}

void Write(const Shape& from, v1::Shape* to) {
  to->set_kind(static_cast<v1::Shape::Kind>(from.kind));
  to->set_x(from.x);
  to->set_y(from.y);
  to->set_width(from.width);
  to->set_height(from.height);
  to->set_angle(from.angle);
  to->set_color(from.color);
  for (const std::string& target : from.targets) to->add_targets(target);
}

Shape Read(const v1::Shape& from) {
  return {static_cast<Shape::Kind>(from.kind()),
          from.x(),
          from.y(),
          from.width(),
          from.height(),
          from.angle(),
          from.color(),
          {from.targets().begin(), from.targets().end()}};
}

void Write(const View& from, v1::View* to) {
  Write(from.session, to->mutable_session());
  WriteObservation(from.observation, nullptr, to->mutable_observation());
  WriteActions({&from.actuators, 1}, to->mutable_actuators());
  WriteAll(from.shapes, to->mutable_shapes());
}

View Read(const v1::View& from) {
  View view{.session = Read(from.session()), .shapes = ReadAll(from.shapes())};
  ReadObservation(from.observation(), view.observation);
  ReadActions(from.actuators(), {&view.actuators, 1});
  return view;
}

void Write(const Sample& from, v1::Sample* to) {
  to->set_tick(from.tick);
  to->set_rewards(from.rewards);
  to->set_punishments(from.punishments);
  for (const Tally& tally : from.metrics) {
    to->add_sums(tally.sum);
    to->add_counts(tally.count);
  }
  if (from.surprisal.frames == 0) return;
  to->mutable_surprisal()->set_frames(from.surprisal.frames);
  to->mutable_surprisal()->set_mean(from.surprisal.mean);
  to->mutable_surprisal()->set_peak(from.surprisal.peak);
}

Sample Read(const v1::Sample& from) {
  Sample sample{from.tick(), from.rewards(), from.punishments()};
  for (int i = 0; i < std::min(from.sums_size(), from.counts_size()); ++i) {
    sample.metrics.push_back({from.sums(i), from.counts(i)});
  }
  sample.surprisal = {from.surprisal().frames(), from.surprisal().mean(), from.surprisal().peak()};
  return sample;
}

void Write(const Phase& from, v1::Phase* to) {
  to->set_name(from.name);
  to->set_body(from.body);
  to->mutable_metrics()->Assign(from.metrics.begin(), from.metrics.end());
  WriteAll(from.samples, to->mutable_samples());
}

Phase Read(const v1::Phase& from) {
  return {from.name(),
          from.body(),
          {from.metrics().begin(), from.metrics().end()},
          ReadAll(from.samples())};
}

}  // namespace spikeloop::wire
