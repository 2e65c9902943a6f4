#include "spikeloop/agents/self_model/inference/tracker.h"

#include <algorithm>

#include "spikeloop/core/portable_math.h"

namespace spikeloop::self_model {
namespace {

/// The ring holds the steps that a prediction looks back on, and all that Foresee adds.
constexpr int kRingFrames = 64;
static_assert(kRingFrames > kLookBack + 3 * Flaw::kLongestLag);

/// [nats] No guess is rejected more firmly than for this surprisal.
constexpr float kFirmestRejection = 60;

}  // namespace

Tracker::Tracker(const Anatomy& anatomy, const Explanation& explanation, int particles,
                 std::int64_t first, Random random)
    : sensors_(anatomy, explanation),
      actuators_(anatomy, explanation),
      rewards_arrive_(!RewardsAreDead(explanation)),
      particles_(sensors_.certain() && actuators_.certain() && sensors_.lag() == 0 &&
                         actuators_.least_lag() == 0
                     ? 1
                     : particles),
      random_(random),
      first_(first),
      next_(first),
      guesses_(static_cast<std::size_t>(kRingFrames) * particles_),
      shares_(anatomy.slots()),
      belief_(anatomy.slots()) {}

std::span<Tracker::Guess> Tracker::GuessesAt(std::int64_t frame) {
  return std::span(guesses_).subspan(static_cast<std::size_t>(frame) % kRingFrames * particles_,
                                     particles_);
}

Step Tracker::newest() const {
  const Guess& guess =
      guesses_[static_cast<std::size_t>(next_ - 1) % kRingFrames * particles_ + likeliest_];
  return {guess.cause, guess.percept, guess.outcome};
}

void Tracker::SurprisalsByPort(const Anatomy& anatomy, std::vector<double>& surprisals) {
  surprisals.assign(anatomy.ports.size(), 0);
  AddSurprisalsByPort(anatomy, GuessesAt(next_ - 1).back().percept, prediction_, surprisals);
}

Past Tracker::PastOf(std::int64_t frame, int parent) {
  Past past;
  while (parent >= 0) {
    const Guess& guess = GuessesAt(--frame)[parent];
    parent = past.Extend({guess.cause, guess.percept, guess.outcome}) ? guess.parent : -1;
  }
  return past;
}

// This is systematic resampling: each guess has children in proportion to its weight.
void Tracker::ChooseParents(std::int64_t frame) {
  const std::span<const Guess> parents = GuessesAt(frame - 1);
  const float spacing = 1 / static_cast<float>(particles_);
  float rest = particles_ == 1 ? 0 : spacing * static_cast<float>(random_.Uniform());
  int parent = 0;
  for (Guess& guess : GuessesAt(frame)) {
    while (parent + 1 < particles_ && rest >= parents[parent].weight)
      rest -= parents[parent++].weight;
    guess.parent = parent;
    rest += spacing;
  }
}

std::optional<Score> Tracker::Advance(const BodyModel& model, const FrameLog& log,
                                      std::int64_t frame) {
  const Predictor& predictor = model.predictor;
  const bool future = frame >= log.end();
  const bool follows = frame > first_ && (future || !log[frame].after_gap);
  const std::span<Guess> guesses = GuessesAt(frame);
  if (follows) ChooseParents(frame);
  sensors_.Gather(model, log, frame);
  actuators_.Aim(log, frame);

  std::ranges::fill(belief_, 0);
  double total = 0;
  double misfit = 0;
  float last_surprisal = 0;
  for (Guess& guess : guesses) {
    const bool dropped = actuators_.Draw(random_, guess.cause);
    guess.outcome = log[frame].outcome;
    float outcome_surprisal = 0;
    if (follows) {
      const Past past = PastOf(frame, guess.parent);
      predictor.Predict(past, guess.cause, EpisodeEnd::kNone, prediction_);
      if (future) {
        guess.outcome = predictor.DrawOutcome(prediction_, random_);
      } else {
        float chance = predictor.ChanceOf(guess.outcome, prediction_);
        if (!rewards_arrive_ && guess.outcome.signal != Signal::kReward)
          chance += predictor.ChanceOf({Signal::kReward, guess.outcome.end}, prediction_);
        if (dropped && guess.outcome.signal == Signal::kPunishment)  // The fault may punish too.
          chance += predictor.ChanceOf({Signal::kNone, guess.outcome.end}, prediction_) / 2;
        outcome_surprisal = SurprisalAt(std::min(chance, 1.0F));
      }
      if (guess.outcome.ended())
        predictor.Predict(past, guess.cause, guess.outcome.end, prediction_);
    } else {
      guess.parent = -1;
      prediction_.chances.resize(model.anatomy.slots());
      for (const PortPlace& port : model.anatomy.ports) {
        std::fill_n(prediction_.chances.begin() + port.slot, port.size + 1,
                    1 / static_cast<float>(port.size + 1));
      }
    }
    last_surprisal =
        outcome_surprisal + sensors_.Weigh(model, prediction_, draws_percepts_ ? &random_ : nullptr,
                                           shares_, guess.percept);
    guess.weight = particles_ == 1 ? 1
                                   : static_cast<float>(portable::Exp(-std::min(
                                         sharpness_ * last_surprisal, kFirmestRejection)));
    total += guess.weight;
    misfit += guess.weight * double{last_surprisal};
    for (std::size_t slot = 0; slot < belief_.size(); ++slot)
      belief_[slot] += guess.weight * shares_[slot];
  }

  const auto scale = static_cast<float>(1 / total);
  for (Guess& guess : guesses) guess.weight = std::min(guess.weight * scale, 1.0F);
  for (float& share : belief_) share *= scale;
  if (!follows) return std::nullopt;
  return Score{particles_ == 1 ? sharpness_ * last_surprisal
                               : static_cast<float>(-portable::Log(total / particles_)),
               static_cast<float>(misfit / total), log[frame].outcome.ended()};
}

std::optional<Score> Tracker::Follow(const BodyModel& model, const FrameLog& log) {
  const std::optional<Score> score = Advance(model, log, next_);
  const std::span<const Guess> guesses = GuessesAt(next_++);
  likeliest_ =
      static_cast<int>(std::ranges::max_element(guesses, {}, &Guess::weight) - guesses.begin());
  return score;
}

std::span<const float> Tracker::Foresee(const BodyModel& model, const FrameLog& log, int ahead) {
  for (std::int64_t frame = next_; frame < log.end() + ahead; ++frame) Advance(model, log, frame);
  return belief_;
}

void Tracker::Persist(Archive& archive, const Anatomy& anatomy, const FrameLog& log) {
  random_.Persist(archive);
  archive.Value(next_, log.end() - Flaw::kLongestLag, log.end());
  archive.Value(first_, -FrameLog::kMostFrames, next_);
  for (std::int64_t frame = std::max(first_, next_ - kLookBack); frame < next_; ++frame) {
    for (Guess& guess : GuessesAt(frame)) {
      self_model::Persist(archive, guess.cause, anatomy.actuators);
      self_model::Persist(archive, guess.percept, anatomy.slots());
      guess.outcome.Persist(archive);
      archive.Value(guess.parent, -1, particles_ - 1);
      archive.Value(guess.weight, 0, 1);
    }
  }
}

}  // namespace spikeloop::self_model
