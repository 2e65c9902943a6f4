// How a Simulation is saved and restored. The state may come from any client: trust none of it.
#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_spikes.h"
#include "spikeloop/server/simulation/simulation.h"
#include "spikeloop/v1/storage.pb.h"

namespace spikeloop {
namespace {

void Require(bool sound) {
  if (!sound) throw UserError("the saved session is damaged");
}

bool IsCount(std::int64_t value) { return value >= 0 && value <= limits::kTicks; }

}  // namespace

void Simulation::Save(v1::SimulationState* state) {
  state->set_seed(seed_);
  wire::Write(SpecOf(*body_), state->mutable_body());
  state->set_epoch(epoch_);
  state->set_faults_named(faults_named_);
  wire::Write(*agent_settings_, state->mutable_agent_settings()->mutable_settings());
  wire::WriteAll(timeline_, state->mutable_timeline());
  if (observation_.frame >= 0)
    wire::WriteObservation(observation_, nullptr, state->mutable_observation());
  for (Replica& replica : replicas_) {
    v1::ReplicaState* saved = state->add_replicas();
    saved->set_rig(SaveState(replica.rig));
    saved->set_digest(replica.digest.value);
    saved->set_rewards(replica.rewards);
    saved->set_punishments(replica.punishments);
    if (body_->hosted) saved->set_hosted_state(replica.rig.hosted().state());
  }
  Archive archive;
  chronicle_.Persist(archive, body_->metrics.size());
  state->set_phases(archive.Finish());
  wire::WriteAll(events_, state->mutable_events());
  if (findings_.count() > 0) {
    Archive findings;
    findings_.Persist(findings, observation_.tick);
    state->set_findings(findings.Finish());
  }
  if (chronicle_.has_surprisal()) {
    Archive surprisal;
    chronicle_.PersistSurprisal(surprisal);
    state->set_surprisal(surprisal.Finish());
  }
}

Simulation::Simulation(const v1::SimulationState& state)
    : Simulation(state.seed(), state.replicas_size(), wire::Read(state.body())) {
  epoch_ = state.epoch();
  faults_named_ = state.faults_named();
  Require(epoch_ >= 0 && epoch_ < 1 << 30 && IsCount(faults_named_) &&
          std::max(state.timeline_size(), state.events_size()) <= limits::kScheduledEvents);
  Take(TuneAgent{wire::Read(state.agent_settings().settings())});
  for (const auto& scheduled : state.timeline()) timeline_.push_back(wire::Read(scheduled));
  for (const auto& applied : state.events()) events_.push_back(wire::Read(applied));

  if (state.has_observation()) {
    wire::ReadObservation(state.observation(), observation_);
    Require(std::ssize(observation_.replicas) == replicas() && IsCount(observation_.frame) &&
            IsCount(observation_.tick) && observation_.epoch >= 0 && observation_.epoch <= epoch_);
    // The newest frame is from an earlier body if a swap has come since.
    observation_.body =
        observation_.epoch == epoch_
            ? body_
            : std::make_shared<const BodyDescription>(DescribeBody(SpecOf(*observation_.body)));
    for (const Frame& frame : observation_.replicas) {
      CheckFrame(frame, ChannelCount(observation_.body->wiring.sensors),
                 observation_.body->frame_ticks);
      for (Line line : kFrameLines)
        Require(std::ssize(frame[line]) <= limits::kSpikesPerFrame / replicas());
    }
    CheckSize(*observation_.agent_settings);
    tick_ = observation_.end_tick();
  }

  for (int k = 0; k < replicas(); ++k) {
    const v1::ReplicaState& saved = state.replicas(k);
    Require(IsCount(saved.rewards()) && IsCount(saved.punishments()));
    RestoreState(replicas_[k].rig, saved.rig());
    Require(saved.hosted_state().size() <= limits::kHostedStateBytes / replicas());
    if (body_->hosted) replicas_[k].rig.hosted().set_state(saved.hosted_state());
    replicas_[k].digest.value = saved.digest();
    replicas_[k].rewards = saved.rewards();
    replicas_[k].punishments = saved.punishments();
  }
  Archive archive(state.phases());
  chronicle_.Persist(archive, body_->metrics.size());
  archive.Finish();
  if (!state.findings().empty()) {
    Archive findings(state.findings());
    findings_.Persist(findings, observation_.tick);
    findings.Finish();
  }
  if (!state.surprisal().empty()) {
    Archive surprisal(state.surprisal());
    chronicle_.PersistSurprisal(surprisal);
    surprisal.Finish();
  }
}

}  // namespace spikeloop
