#include "spikeloop/agents/rules/rehearsal/trainer.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::rehearsal {
namespace {

/// The share of one step in TargetStatistics.
constexpr double kStatisticsShare = 0.002;
/// The usual error is taken to be at least this share of the values and of the usual reward.
constexpr double kLeastError = 1e-4;
/// With more choices than this, the advantages take smaller steps.
constexpr double kFewChoices = 4;
/// No target lies beyond this.
constexpr float kLargestValue = 1e13F;
constexpr double kLargestSquare = 1e40;

}  // namespace

void TargetStatistics::Persist(Archive& archive) {
  for (Horizon& horizon : horizons) {
    archive.Value(horizon.mean, -kLargestSquare, kLargestSquare);
    archive.Value(horizon.variance, 0, kLargestSquare);
    archive.Value(horizon.squared_error, 0, kLargestSquare);
  }
  archive.Value(bonus, 0, kLargestSquare);
  archive.Value(steps, 0, limits::kTicks);
}

Trainer::Trainer(const RehearsalSettings& settings)
    : settings_(settings),
      replays_(settings.run_frames + 1, {.response = Response(settings.layers)}),
      slow_currents_(settings.neurons),
      by_currents_(settings.neurons) {}

void Trainer::Step(const InputCode& code, Knowledge& knowledge, Random& random) {
  TargetStatistics& statistics = knowledge.statistics;
  units_.resize(knowledge.network.output_width());
  // The noise of the advantages adds up over the choices. If it were let grow with their number,
  // the values would be overrated, and would diverge.
  const auto choices = static_cast<double>(knowledge.motor.choices().size());
  crowding_ = static_cast<float>(std::sqrt(std::max(choices / kFewChoices, 1.0)));
  for (int h = 0; h < kHorizons; ++h) {
    const auto& [mean, variance, squared_error] = statistics.horizons[h];
    const double spread = std::sqrt(variance + squared_error);
    const double least =
        kLeastError * (std::abs(mean) + spread + knowledge.experience.usual_reward());
    const double error = std::max(std::sqrt(squared_error), least);
    const double value = std::max(spread, error);
    const double advantage = std::sqrt(error * value);
    usual_errors_[h] = static_cast<float>(error);
    for (std::size_t column = h; column < units_.size(); column += kHorizons)
      units_[column] = static_cast<float>(settings_.advantage_rate * advantage / crowding_);
    units_[h] = static_cast<float>(settings_.value_rate * value);
  }

  sums_ = {};
  for (int i = 0; i < settings_.runs; ++i) {
    const FrameStore::Run run =
        knowledge.store.Draw(settings_.run_frames, settings_.candidates, random);
    Respond(code, knowledge, run.first);
    Correct(knowledge, run);
  }
  knowledge.network.Step(settings_, units_,
                         knowledge.experience.Maturity(settings_.maturity_rewards));

  const double share = std::max(kStatisticsShare, 1 / ++statistics.steps);
  const auto follow = [&](double& average, double sum) {
    average += share * (sum / (settings_.runs * settings_.run_frames) - average);
    if (std::abs(average) < 1 / kLargestSquare) average = 0;
  };
  follow(statistics.bonus, sums_.bonus);
  for (int h = 0; h < kHorizons; ++h) {
    follow(statistics.horizons[h].mean, sums_.horizons[h].mean);
    follow(statistics.horizons[h].variance, sums_.horizons[h].variance);
    follow(statistics.horizons[h].squared_error, sums_.horizons[h].squared_error);
  }
}

void Trainer::Respond(const InputCode& code, const Knowledge& knowledge, int first) {
  const FrameStore& store = knowledge.store;
  std::ranges::fill(slow_currents_, 0);
  for (int i = 0; i <= settings_.run_frames; ++i) {
    const int frame = first + i;
    Replay& replay = replays_[i];
    if (i > 0 && store.outcome(frame - 1).end == EpisodeEnd::kNone) {
      replay.kept = code.trace_decay;
      code.WriteTraces(store.moment(frame - 1), replay.traces);
    } else {
      replay.kept = 0;
      recollection_.WriteTraces(code, store, frame, replay.traces);
    }
    code.WritePresent(store.moment(frame).sensations, replay.response.activities.front());
    knowledge.network.Expect(replay, slow_currents_);
  }
}

double Trainer::BonusFor(std::span<const Sensation> reached, const Knowledge& knowledge) const {
  const Experience& experience = knowledge.experience;
  const double novelty = settings_.novelty * knowledge.famine.curiosity();
  return novelty * experience.usual_reward() * experience.Novelty(reached) +
         settings_.lure * experience.Lure(reached);
}

void Trainer::Intend(const Knowledge& knowledge, const Preference& preference, const Row& outputs) {
  const std::span<const Choice> choices = knowledge.motor.choices();
  best_.resize(choices.size());
  chances_.clear();
  for (std::size_t c = 0; c < choices.size(); ++c) {
    if (!choices[c].graded) {
      best_[c] = preference.Best(outputs, choices[c]);
      continue;
    }
    chances_.resize(chances_.size() + choices[c].options);
    preference.Chances(outputs, choices[c], knowledge.wavering, knowledge.statistics.usual_error(),
                       std::span(chances_).last(choices[c].options));
  }
}

float Trainer::LossOf(std::span<const Choice> choices, const Row& outputs, int horizon,
                      std::span<const Option> taken) const {
  float loss = 0;
  const float* chance = chances_.data();
  for (std::size_t c = 0; c < choices.size(); ++c) {
    const Choice& choice = choices[c];
    float intended = choice.graded ? 0 : choice.Advantage(outputs, horizon, best_[c]);
    for (int option = 0; choice.graded && option < choice.options; ++option)
      intended += *chance++ * choice.Advantage(outputs, horizon, option);
    loss += intended - choice.Advantage(outputs, horizon, taken[c]);
  }
  return loss;
}

void Trainer::CreditLoss(std::span<const Choice> choices, int horizon,
                         std::span<const Option> taken, float credit) {
  const float graded_credit = credit * static_cast<float>(settings_.graded_share);
  const float* chance = chances_.data();
  for (std::size_t c = 0; c < choices.size(); ++c) {
    const Choice& choice = choices[c];
    if (choice.graded) {
      for (int option = 0; option < choice.options; ++option) {
        const float share = *chance++ - (option == taken[c] ? 1.0F : 0.0F);
        if (share != 0) choice.Credit(derivatives_, horizon, option, share * graded_credit);
      }
    } else if (taken[c] != best_[c]) {
      choice.Credit(derivatives_, horizon, taken[c], -credit);
      choice.Credit(derivatives_, horizon, best_[c], credit);
    }
  }
}

void Trainer::Correct(Knowledge& knowledge, const FrameStore::Run& run) {
  const std::span<const Choice> choices = knowledge.motor.choices();
  const Preference preference(settings_, knowledge.experience);
  const std::array discounts = {static_cast<float>(settings_.discount),
                                static_cast<float>(settings_.short_discount)};
  const float weight = run.weight / static_cast<float>(settings_.runs * settings_.run_frames);
  const auto limit = static_cast<float>(settings_.error_limit);
  std::ranges::fill(by_currents_, 0);

  std::array<float, kHorizons> later{};  // The error that the next frame passes back.
  for (int i = settings_.run_frames - 1; i >= 0; --i) {
    const int frame = run.first + i;
    const std::span<const Option> taken = knowledge.store.moment(frame).options;
    const auto [reward, end, seen] = knowledge.store.outcome(frame);
    if (!seen) {
      later = {};
      knowledge.store.SetPriority(frame, 0);
      continue;
    }
    const Row& outputs = replays_[i].response.outputs;
    Intend(knowledge, preference, outputs);

    // After the end of an episode, the next frame already shows another one.
    const double appeal = BonusFor(
        knowledge.store.moment(end == EpisodeEnd::kNone ? frame + 1 : frame).sensations, knowledge);
    sums_.bonus += appeal;
    const auto bonus = static_cast<float>(appeal - knowledge.statistics.bonus);

    derivatives_.Reset(kHorizons * (1 + 4 * choices.size() + chances_.size()));
    float priority = 0;
    for (int h = 0; h < kHorizons; ++h) {
      const float value = outputs[h];
      const float loss = LossOf(choices, outputs, h, taken);
      const float next = end == EpisodeEnd::kTerminated ? 0
                         : end == EpisodeEnd::kTruncated
                             ? value
                             : replays_[i + 1].response.outputs[h] + later[h];
      const float target =
          std::clamp(reward + bonus + discounts[h] * next, -kLargestValue, kLargestValue);
      const float error = target - (value - loss);
      // The frame before is not blamed for a worse option, as far as the loss is beyond doubt.
      const float doubt = static_cast<float>(settings_.doubt) * usual_errors_[h];
      later[h] = static_cast<float>(settings_.lambda) *
                 (target - value + loss - std::clamp(loss, -doubt, doubt));
      if (!std::isfinite(error)) continue;

      TargetStatistics::Horizon& sums = sums_.horizons[h];
      const double deviation = target - knowledge.statistics.horizons[h].mean;
      sums.mean += double{run.weight} * target;
      sums.variance += run.weight * deviation * deviation;
      sums.squared_error += double{run.weight} * error * error;

      const float relative = std::clamp(error / usual_errors_[h], -limit, limit);
      priority += relative * relative / kHorizons;
      derivatives_.Add(h,
                       -weight * relative * static_cast<float>(settings_.value_share) / units_[h]);
      CreditLoss(choices, h, taken, weight * relative / (units_[Choice::Column(0, h)] * crowding_));
    }
    knowledge.store.SetPriority(frame, priority);
    knowledge.network.Backward(replays_[i], derivatives_, by_currents_);
  }
}

}  // namespace spikeloop::rehearsal
