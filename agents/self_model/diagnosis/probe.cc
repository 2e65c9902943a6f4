#include "spikeloop/agents/self_model/diagnosis/probe.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr int kStretchSteps = 40;

}  // namespace

void Probe::Act(const BodyModel& model, Random& random, Spikes& actuators) {
  const std::span<const Clip> clips = model.clips.early();
  actuators.clear();
  if (clips.empty()) return;
  if (steps_left_ == 0 || clip_ >= std::ssize(clips) || step_ >= clips[clip_].size()) {
    clip_ = random.Below(static_cast<int>(clips.size()));
    step_ = random.Below(clips[clip_].size());
    steps_left_ = (int)double{4};
  }
  --steps_left_;
  // Single spikes show losses that a burst would hide.
  const bool single = random.Chance(double{0.25});
  for (const auto [channel, count] : clips[clip_].step(step_++).cause) {
    for (int i = 0; i < (single ? 1 : static_cast<int>(count)); ++i)
      actuators.push_back({random.Below(model.anatomy.ticks), channel});
  }
  SortByTick(actuators);
}

void Probe::Persist(Archive& archive) {
  archive.Value(first_, 0, limits::kTicks);
  archive.Value(clip_, 0, Clips::kEarlyClips);
  archive.Value(step_, 0, Clip::kSteps);
  archive.Value(steps_left_, 0, kStretchSteps);
}

}  // namespace spikeloop::self_model
