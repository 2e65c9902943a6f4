#include "spikeloop/envs/faults/fault.h"

#include <cmath>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/bodies.h"

namespace spikeloop {
namespace {

FaultSpec WithDefaults(FaultSpec spec) {
  CheckSize(spec.settings);
  if (spec.target.size() > limits::kSettingLength) {
    throw KeyError("target",
                   fmt::format("longer than the limit of {} bytes", limits::kSettingLength),
                   Refusal::kOverLimit);
  }
  const std::vector<SettingSpec> specs = FindFaultKind(spec.kind).AllSpecs();
  for (const auto& [name, value] : spec.settings) {
    if (FindNamed(specs, name) == nullptr) {
      throw KeyError(Printable(name), UnknownName("key", name, NamesOf(specs)));
    }
  }
  for (const SettingSpec& setting : specs)
    spec.settings.emplace(setting.name, setting.default_value);
  return spec;
}

Settings Among(const std::vector<SettingSpec>& specs, const Settings& all) {
  Settings some;
  for (const SettingSpec& spec : specs) some[spec.name] = all.at(spec.name);
  return some;
}

CommonFaultSettings CommonOf(const FaultSpec& spec) {
  return ReadSettings<CommonFaultSettings>(Among(SpecsOf<CommonFaultSettings>(), spec.settings));
}

Random StreamOf(const FaultSpec& spec, Ticks added, int twin, const FaultContext& context) {
  return context.random.Derive(spec.kind, added).Derive(spec.target, twin);
}

}  // namespace

Fault::Fault(FaultSpec spec, Ticks added, int twin, const FaultContext& context)
    : spec_(WithDefaults(std::move(spec))),
      added_(added),
      twin_(twin),
      schedule_(CommonOf(spec_).schedule, added, context.body.frame_ticks,
                StreamOf(spec_, added, twin, context).Derive("schedule")) {
  const FaultKind& kind = FindFaultKind(spec_.kind);
  const CommonFaultSettings common = CommonOf(spec_);
  if (kind.make == nullptr) {
    if (common.share != 1) throw KeyError("share", "a setting has no channels to pick from");
    AimAtSetting(context.body);
    return;
  }
  // The pick ignores the fault's kind and time, so that faults can be compared on the same
  // channels.
  Target target(context.body.wiring, spec_.target, common.share,
                context.random.Derive("pick", common.pick));
  spike_fault_ = kind.make(Among(kind.specs, spec_.settings),
                           {std::move(target), context.body.frame_ticks, context.capacity,
                            StreamOf(spec_, added, twin, context)});
}

// Making a fault on a setting anew would make a whole body, to check the value.
Fault::Fault(Fault& original, const FaultContext& context)
    : added_(original.added_),
      twin_(original.twin_),
      schedule_(original.schedule_),
      cleared_(original.cleared_),
      setting_(original.setting_),
      value_(original.value_) {
  if (!original.spike_fault_) return;
  *this = Fault(original.spec_, added_, twin_, context);
  RestoreState(*this, SaveState(original));
}

void Fault::AimAtSetting(const BodyDescription& body) {
  setting_ = FindLiveSetting(body, spec_.target);
  const std::string& value = spec_.settings.at("value");
  if (value.empty()) throw KeyError("value", "give the setting's new value, as in value=2");
  try {
    // A flag is only parsed, because a fault may do what a new body must not, such as shutting off
    // the food. A ramp moves it from 0 to 1, so it may be written as one of those too.
    if (body.specs[setting_].type == SettingType::kFlag) {
      bool flag = value == "1";
      if (!flag && value != "0") Fields().Flag("value", flag, "").Read({{"value", value}});
      value_ = flag ? 1 : 0;
      return;
    }
    BodySpec changed = SpecOf(body);
    changed.settings[body.specs[setting_].name] = value;
    value_ = MakeBody(changed, Random())->settings().GetNumber(setting_);
  } catch (const KeyError& error) {
    throw KeyError("value", error.reason());
  }
}

bool Fault::ChangeBody(const Fields& settings) const {
  if (spike_fault_ || strength_ == 0) return false;
  settings.SetNumber(setting_, std::lerp(settings.GetNumber(setting_), value_, strength_));
  return true;
}

void Fault::Persist(Archive& archive) {
  archive.Value(cleared_);
  schedule_.Persist(archive);
  if (spike_fault_) spike_fault_->Persist(archive);
}

}  // namespace spikeloop
