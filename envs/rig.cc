#include "spikeloop/envs/rig.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/bodies.h"

namespace spikeloop {

Rig::Rig(std::shared_ptr<const BodyDescription> description, Random random, std::size_t capacity)
    : description_(std::move(description)),
      capacity_(capacity),
      fault_random_(random.Derive("faults")),
      body_(MakeBody(SpecOf(*description_), random.Derive("body"))),
      settings_(body_->settings()) {
  for (std::size_t i = 0; i < description_->specs.size(); ++i) {
    if (description_->specs[i].live) healthy_settings_.emplace_back(i, settings_.GetNumber(i));
  }
}

void Rig::Step(Ticks tick, std::span<const Spike> actuators, Frame& frame) {
  frame.Clear();
  faulted_ = !faults_.empty() || settings_changed_;
  if (!faulted_) {
    body_->Step(actuators, frame);
    return;
  }

  BeginFrame(tick, actuators);
  body_->Step(actuators_, frame);
  for (Line line : kFrameLines) {
    if (line == Line::kPunishment) {
      const std::size_t wanted = std::exchange(effects_.punishments, 0);
      const std::size_t sent =
          std::min(wanted, capacity_ - std::min(capacity_, frame[line].size()));
      frame[line].insert(frame[line].begin(), sent, Spike{});
      effects_.overflowed += static_cast<std::int64_t>(wanted - sent);
    }
    for (Fault& fault : faults_) fault.Apply(line, frame[line], effects_);
  }
  DropSpent(tick + description_->frame_ticks);
}

InstanceStep Rig::Preview(Ticks tick, std::span<const Spike> actuators) {
  InstanceStep step{
      0, hosted().seed(), description_->settings, {actuators.begin(), actuators.end()}};
  if (faults_.empty()) return step;
  SideEffects effects;
  for (const auto& [index, value] : healthy_settings_) settings_.SetNumber(index, value);
  for (Fault& fault : faults_) {
    const std::optional<std::size_t> index = fault.setting();
    if (!index && fault.line() != Line::kActuator) continue;
    Fault copy(fault, FaultsContext());
    copy.BeginFrame(tick);
    copy.Apply(Line::kActuator, step.actuators, effects);
    if (copy.ChangeBody(settings_)) {
      step.settings[description_->specs[*index].name] = settings_.GetText(*index);
      settings_changed_ = true;  // The next Step starts from the healthy values again.
    }
  }
  return step;
}

void Rig::BeginFrame(Ticks tick, std::span<const Spike> actuators) {
  for (Fault& fault : faults_) fault.BeginFrame(tick);
  ChangeSettings();
  actuators_.assign(actuators.begin(), actuators.end());
  for (Fault& fault : faults_) fault.Apply(Line::kActuator, actuators_, effects_);
}

void Rig::ChangeSettings() {
  if (std::exchange(settings_changed_, false)) {
    for (const auto& [index, value] : healthy_settings_) settings_.SetNumber(index, value);
  }
  for (const Fault& fault : faults_) settings_changed_ |= fault.ChangeBody(settings_);
}

Fault Rig::Prepare(const FaultSpec& spec, Ticks tick) const {
  const auto present = [&](const Fault& fault) { return !fault.SpentAt(tick); };
  if (std::count_if(faults_.begin(), faults_.end(), present) >= limits::kFaults) {
    throw UserError(Refusal::kOverLimit, "a body can have {} faults at a time; clear some first",
                    limits::kFaults);
  }
  int twin = 0;
  for (const Fault& other : faults_) {
    if (other.added() == tick && other.spec().kind == spec.kind &&
        other.spec().target == spec.target) {
      twin = other.twin() + 1;
    }
  }
  return {spec, tick, twin, FaultsContext()};
}

void Rig::Clear(std::string_view id, Ticks tick) {
  for (Fault& fault : faults_) {
    if (id.empty() || fault.spec().id == id) fault.Clear();
  }
  DropSpent(tick);
}

void Rig::Add(Fault fault) {
  DropSpent(fault.added());
  faults_.push_back(std::move(fault));
}

void Rig::DropSpent(Ticks tick) {
  std::erase_if(faults_, [&](const Fault& fault) { return fault.SpentAt(tick); });
}

void Rig::Persist(Archive& archive) {
  body_->Persist(archive);
  fault_random_.Persist(archive);
  archive.Value(effects_.overflowed, 0, limits::kTicks);

  auto count = static_cast<int>(faults_.size());
  archive.Value(count, 0, limits::kFaults);
  if (archive.restoring()) faults_.clear();
  for (int i = 0; i < count; ++i) {
    FaultSpec spec;
    Ticks added = 0;
    int twin = 0;
    if (!archive.restoring()) {
      spec = faults_[i].spec();
      added = faults_[i].added();
      twin = faults_[i].twin();
    }
    int replica = spec.replica.value_or(-1);
    for (std::string* text : {&spec.id, &spec.kind, &spec.target}) archive.Value(*text);
    spikeloop::Persist(archive, spec.settings);
    archive.Value(replica, -1, limits::kReplicas);
    archive.Value(added, 0, limits::kTicks);
    archive.Value(twin, 0, 1 << 30);
    if (archive.restoring()) {
      CheckName("id", spec.id);
      if (replica >= 0) spec.replica = replica;
      faults_.emplace_back(spec, added, twin, FaultsContext());
    }
    faults_[i].Persist(archive);
  }
}

}  // namespace spikeloop
