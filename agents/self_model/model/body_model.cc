#include "spikeloop/agents/self_model/model/body_model.h"

#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr int kBatchSteps = 32;
constexpr int kFavouredSteps = 4;
/// [frames] The time between two batches, up to this age and after it.
constexpr int kYoungInterval = 8;
constexpr int kOldInterval = 20;
constexpr int kYouth = 6000;
/// [frames] The learning rate is divided by √(1 + age / kCoolingAge), and by 7 at most.
constexpr double kCoolingAge = 2000;
/// [frames] A successor starts with the learning rate of a model of this age.
constexpr int kInheritedAge = 20'000;
constexpr int kSampledClips = 25;

}  // namespace

BodyModel BodyModel::Successor() const {
  BodyModel successor = *this;
  successor.clips = {};
  successor.age = 0;
  successor.inherited = true;
  successor.predictor.ForgetGradients();
  return successor;
}

void BodyModel::Train(const Tuning& tuning, Random& random, Prediction& prediction) {
  ++age;
  const bool due = age % (age < kYouth ? kYoungInterval : kOldInterval) == 0;
  if (due && !clips.kept().empty()) Learn(clips.kept(), clips.early(), tuning, random, prediction);
}

void BodyModel::Learn(std::span<const Clip> all, std::span<const Clip> favoured,
                      const Tuning& tuning, Random& random, Prediction& prediction) {
  for (int i = 0; i < kBatchSteps; ++i) {
    const std::span<const Clip> from = i < kFavouredSteps ? favoured : all;
    const Clip& clip = from[random.Below(static_cast<int>(from.size()))];
    const int index = kLookBack + random.Below(clip.size() - kLookBack);
    predictor.Study(clip.PastOf(index), clip.step(index), random, prediction);
  }
  const auto experience = static_cast<double>(age + (inherited ? kInheritedAge : 0));
  const double cooling = std::sqrt(1 + std::min(experience / kCoolingAge, 50.0));
  predictor.Update(static_cast<float>(tuning.learning_rate / cooling));
}

double BodyModel::UsualSurprisal() const {
  const std::span<const Clip> early = clips.early();
  Prediction prediction;
  Moments surprisal;
  for (std::size_t i = 0; i < early.size(); i += 1 + early.size() / kSampledClips) {
    for (int index = kLookBack; index < early[i].size(); ++index) {
      const Step step = early[i].step(index);
      if (step.outcome.ended()) continue;
      predictor.Predict(early[i].PastOf(index), step.cause, EpisodeEnd::kNone, prediction);
      surprisal.Add(SurprisalAt(predictor.ChanceOf(step.outcome, prediction)) +
                    SurprisalAt(step.percept, prediction));
    }
  }
  return surprisal.mean;
}

void BodyModel::Persist(Archive& archive) {
  predictor.Persist(archive);
  census.Persist(archive);
  clips.Persist(archive, anatomy);
  archive.Value(inherited);
  archive.Value(recounted);
  archive.Value(age, 0, limits::kTicks);
}

}  // namespace spikeloop::self_model
