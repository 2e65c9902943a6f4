#include "spikeloop/agents/self_model/diagnosis/trial.h"

#include <algorithm>
#include <cmath>

namespace spikeloop::self_model {
namespace {

constexpr int kTrialParticles = 12;
constexpr int kThoroughParticles = 48;
/// [nats] A trial stops when it is this far behind.
constexpr double kDefeat = 40;
/// The work of a prediction is counted as 64 plus the model's slots. This much takes about 2 s.
constexpr double kMostWork = 2e8;

Moments GainsOf(const Trial& trial, const Trial& rival) {
  Moments gains;
  for (std::size_t i = 0; i < std::min(trial.surprisals.size(), rival.surprisals.size()); ++i)
    gains.Add(rival.surprisals[i] - trial.surprisals[i]);
  return gains;
}

}  // namespace

double GainOver(const Trial& trial, const Trial& rival) {
  const Moments gains = GainsOf(trial, rival);
  return gains.count * gains.mean;
}

bool Beats(const Trial& trial, const Trial& rival) {
  const Moments gains = GainsOf(trial, rival);
  return gains.mean > double{0.05} * trial.misfit + double{0.02} && Leads(trial, rival, double{3});
}

bool Leads(const Trial& trial, const Trial& rival, double errors) {
  const Moments gains = GainsOf(trial, rival);
  return gains.mean * std::sqrt(gains.count) > errors * std::sqrt(gains.variance);
}

bool Court::exhausted() const { return work_ > kMostWork; }

Trial Court::Try(const BodyModel& model, Explanation explanation, const Trial* rival) {
  return Run(model, std::move(explanation), rival, /*thorough=*/false);
}

Trial Court::TryThoroughly(const BodyModel& model, Explanation explanation) {
  return Run(model, std::move(explanation), nullptr, /*thorough=*/true);
}

Trial Court::Run(const BodyModel& model, Explanation explanation, const Trial* rival,
                 bool thorough) {
  const bool chancy = !ActuatorPath(model.anatomy, explanation).certain();
  const int particles = thorough ? kThoroughParticles : chancy ? kTrialParticles : 1;
  Tracker tracker(model.anatomy, explanation, particles, first_ - kLookBack, random_);
  tracker.PrepareForTrial((float)double{0.7}, thorough);
  Trial trial{&model, std::move(explanation)};
  Moments misfit;
  double deficit = 0;
  for (int frame = -kLookBack; tracker.CanFollow(log_) && deficit < kDefeat; ++frame) {
    const std::optional<Score> score = tracker.Follow(model, log_);
    work_ += particles * (64 + model.anatomy.slots());
    if (frame < 0) continue;
    trial.surprisals.push_back(score ? score->surprisal : 0);
    if (score && !score->ended) misfit.Add(score->misfit);
    if (rival != nullptr && frame < std::ssize(rival->surprisals))
      deficit += trial.surprisals.back() - rival->surprisals[frame];
  }
  trial.misfit = misfit.mean;
  return trial;
}

}  // namespace spikeloop::self_model
