#include "spikeloop/agents/self_model/model/body_model.h"

#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr int kBatchSteps = 24;
constexpr int kSampledClips = 25;

}  // namespace

BodyModel BodyModel::Successor() const {
  BodyModel successor = *this;
  successor.clips = {};
  successor.age = 0;
  successor.predictor.ForgetGradients();
  return successor;
}

void BodyModel::Train(Random& random, Prediction& prediction) {
  const std::span<const Clip> kept = clips.kept();
  if (++age % (int)double{6} != 0 || kept.empty()) return;
  for (int i = 0; i < kBatchSteps; ++i) {
    const std::span<const Clip> from = i < double{2} ? clips.early() : kept;
    const Clip& clip = from[random.Below(static_cast<int>(from.size()))];
    const int index = kLookBack + random.Below(clip.size() - kLookBack);
    predictor.Study(clip.PastOf(index), clip.step(index), random, prediction);
  }
  const double cooling = std::sqrt(1 + std::min(static_cast<double>(age) / double{2000}, 50.0));
  predictor.Update(static_cast<float>(double{0.004} / cooling));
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
  archive.Value(age, 0, limits::kTicks);
}

}  // namespace spikeloop::self_model
