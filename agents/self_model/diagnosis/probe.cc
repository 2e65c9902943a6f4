#include "spikeloop/agents/self_model/diagnosis/probe.h"

#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr int kStretchSteps = 4;
/// [frames] A probe that has lasted this long leaves some stretches to the controller, which
/// reaches places that random moves seldom do.
constexpr int kRandomFrames = 160;
constexpr double kControllerShare = 0.4;
constexpr int kStrongestBurst = 10;

}  // namespace

void Probe::Suspect(double loss) {
  const double factor = std::ceil(1 / std::max(1 - loss, 1.0 / kStrongestBurst) - 0.01);
  factor_ = std::max(factor_, static_cast<int>(factor));
}

void Probe::Choose(const BodyModel& model, std::int64_t frames, const Tuning& tuning,
                   Random& random) {
  const std::span<const Clip> clips = model.clips.early();
  clip_ = random.Below(static_cast<int>(clips.size()));
  step_ = random.Below(clips[clip_].size() - kStretchSteps + 1);
  steps_left_ = kStretchSteps;
  if (frames >= kRandomFrames && random.Chance(kControllerShare)) {
    manner_ = Manner::kController;
  } else if (random.Chance(tuning.single_share)) {
    manner_ = Manner::kSingle;
  } else {
    manner_ = amplifies() && random.Chance(0.5) ? Manner::kStrong : Manner::kAsItWas;
  }
}

void Probe::Act(const BodyModel& model, std::int64_t frame, const Tuning& tuning, Random& random,
                Spikes& actuators) {
  const std::span<const Clip> clips = model.clips.early();
  if (!stirred_ || clips.empty()) return;
  if (steps_left_ == 0 || clip_ >= std::ssize(clips) || step_ >= clips[clip_].size())
    Choose(model, frame + 1 - *stirred_, tuning, random);
  --steps_left_;
  if (manner_ == Manner::kController) return;

  actuators.clear();
  const std::span<const Entry> cause = clips[clip_].step(step_++).cause;
  for (const Entry entry : cause) {
    const int room = std::max(model.anatomy.room() / static_cast<int>(cause.size()), 1);
    const int factor = manner_ == Manner::kStrong ? factor_ : 1;
    const int count =
        manner_ == Manner::kSingle ? 1 : std::min(factor * static_cast<int>(entry.amount), room);
    for (int i = 0; i < count; ++i)
      actuators.push_back({random.Below(model.anatomy.ticks), entry.index});
  }
  SortByTick(actuators);
}

void Probe::Persist(Archive& archive) {
  auto manner = static_cast<std::uint8_t>(manner_);
  archive.Value(first_, 0, limits::kTicks);
  bool stirs = !unspoilt_ || stirred_.has_value();
  std::int64_t stirred = stirred_.value_or(first_);
  if (unspoilt_) {
    unspoilt_->Persist(archive);
    archive.Value(stirs);
    archive.Value(stirred, first_, limits::kTicks);
  }
  stirred_ = stirs ? std::optional(stirred) : std::nullopt;
  archive.Value(factor_, 1, kStrongestBurst);
  archive.Value(clip_, 0, Clips::kEarlyClips);
  archive.Value(step_, 0, Clip::kSteps);
  archive.Value(steps_left_, 0, kStretchSteps);
  archive.Value(manner, 0, static_cast<std::uint8_t>(Manner::kController));
  manner_ = static_cast<Manner>(manner);
}

}  // namespace spikeloop::self_model
