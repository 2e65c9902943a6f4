#include "spikeloop/agents/self_model/diagnosis/trial.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace spikeloop::self_model {
namespace {

constexpr int kTrialParticles = 12;
constexpr int kThoroughParticles = 48;
/// [nats] A trial stops when it is this far behind.
constexpr double kDefeat = 40;
/// [nats²] The variance of a gain is raised by this, since a few frames can agree by chance.
constexpr double kLeastVariance = 4;
/// [nats per frame] A model's own errors may account for this gain, and this share of the misfit.
constexpr double kModelError = 0.02;
constexpr double kModelErrorShare = 0.05;
constexpr double kCertainLead = 3;  // [standard errors]
/// A model that learns in a trial takes one batch after this many frames.
constexpr int kLessonFrames = 4;
/// The work of a prediction is counted as 64 plus the model's slots. This much takes a few seconds.
constexpr double kMostWork = 3e8;
/// A body with a gait has many inputs, and its work counts this many times.
constexpr double kGaitWorkFactor = 6;

Moments GainsOf(const Trial& trial, const Trial& rival, bool with_repeats = true) {
  Moments gains;
  for (std::size_t i = 0; i < std::min(trial.surprisals.size(), rival.surprisals.size()); ++i) {
    if (with_repeats || trial.repeats[i] == 0) gains.Add(rival.surprisals[i] - trial.surprisals[i]);
  }
  return gains;
}

std::set<int> ChannelsOf(const Spikes& spikes) {
  std::set<int> channels;
  for (const Spike& spike : spikes) channels.insert(spike.channel);
  return channels;
}

}  // namespace

double GainOver(const Trial& trial, const Trial& rival) {
  const Moments gains = GainsOf(trial, rival);
  return gains.count * gains.mean;
}

bool Beats(const Trial& trial, const Trial& rival) {
  const Moments gains = GainsOf(trial, rival);
  return gains.mean > kModelErrorShare * trial.sharpness * trial.misfit + kModelError &&
         Leads(trial, rival, kCertainLead);
}

bool Leads(const Trial& trial, const Trial& rival, double errors) {
  const Moments gains = GainsOf(trial, rival, /*with_repeats=*/false);
  return gains.mean * gains.count >
         errors * std::sqrt(gains.variance * gains.count + kLeastVariance);
}

Court::Court(const FrameLog& log, std::int64_t first, double sharpness, const Tuning& tuning,
             const Random& random)
    : log_(log), first_(first), sharpness_(sharpness), tuning_(tuning), random_(random) {
  std::set<std::array<std::set<int>, 3>> seen;
  for (std::int64_t frame = first; frame < log.end(); ++frame) {
    const bool fresh =
        seen.insert({ChannelsOf(log[frame - 1].sensors), ChannelsOf(log[frame - 1].sent),
                     ChannelsOf(log[frame].sensors)})
            .second;
    repeats_.push_back(fresh ? 0 : 1);
  }
  for (std::int64_t frame = first - 1; frame < log.end(); ++frame)
    rewarded_ |= log[frame].outcome.signal == Signal::kReward;
}

bool Court::exhausted() const { return work_ > kMostWork; }

// Under a delay it starts earlier, so that every trial is judged on the same arrivals.
Tracker Court::TrackerFor(const BodyModel& model, const Explanation& explanation, int particles,
                          bool draws_percepts) const {
  const int lag = SensorPath(model.anatomy, explanation).lag();
  Tracker tracker(model.anatomy, explanation, particles, first_ - kLookBack - lag, random_);
  tracker.PrepareForTrial(static_cast<float>(1 - (1 - tuning_.boldness) / sharpness_),
                          static_cast<float>(sharpness_), draws_percepts);
  return tracker;
}

Trial Court::Try(const BodyModel& model, Explanation explanation, const Trial* rival) {
  return Run(model, std::move(explanation), rival, /*thorough=*/false);
}

Trial Court::TryThoroughly(const BodyModel& model, Explanation explanation) {
  return Run(model, std::move(explanation), nullptr, /*thorough=*/true);
}

Trial Court::TryWhileLearning(const BodyModel& model, Explanation explanation) {
  BodyModel pupil = model.Successor();
  const bool chancy = !ActuatorPath(model.anatomy, explanation).certain();
  Tracker tracker =
      TrackerFor(model, explanation, chancy ? kThoroughParticles : 1, /*draws_percepts=*/false);
  Trial trial{.model = &model, .explanation = std::move(explanation), .repeats = repeats_};
  Random random = random_;
  Prediction prediction;
  std::vector<Clip> steps(1);
  for (int frame = -kLookBack; tracker.CanFollow(log_); ++frame) {
    const std::optional<Score> score = tracker.Follow(pupil, log_);
    steps[0].Append(tracker.newest());
    if (frame < 0) continue;
    trial.surprisals.push_back(score && 2 * frame >= frames() ? score->surprisal : 0);
    if ((frame + 1) % kLessonFrames == 0) pupil.Learn(steps, steps, tuning_, random, prediction);
  }
  return trial;
}

Trial Court::Run(const BodyModel& model, Explanation explanation, const Trial* rival,
                 bool thorough) {
  const bool chancy = !ActuatorPath(model.anatomy, explanation).certain();
  const int particles = thorough ? kThoroughParticles : chancy ? kTrialParticles : 1;
  Tracker tracker = TrackerFor(model, explanation, particles, thorough);
  Trial trial{.model = &model, .explanation = std::move(explanation), .repeats = repeats_};
  Moments misfit;
  Moments late_misfit;
  double deficit = 0;
  const double prediction_work =
      (64 + model.anatomy.slots()) * (model.anatomy.needs_gait() ? kGaitWorkFactor : 1);
  for (int frame = -kLookBack; tracker.CanFollow(log_) && deficit < kDefeat; ++frame) {
    const std::optional<Score> score = tracker.Follow(model, log_);
    work_ += particles * prediction_work;
    if (frame < 0) continue;
    trial.surprisals.push_back(score ? score->surprisal : 0);
    if (score && !score->ended) misfit.Add(score->misfit);
    if (score && !score->ended && 2 * frame >= frames()) late_misfit.Add(score->misfit);
    if (rival != nullptr && frame < std::ssize(rival->surprisals))
      deficit += trial.surprisals.back() - rival->surprisals[frame];
  }
  trial.abandoned = deficit >= kDefeat;
  trial.misfit = misfit.mean;
  trial.sharpness = sharpness_;
  trial.late_misfit = late_misfit.mean;
  return trial;
}

}  // namespace spikeloop::self_model
