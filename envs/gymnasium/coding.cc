#include "spikeloop/envs/gymnasium/coding.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/session/gymnasium_task.h"
#include "spikeloop/envs/hosted/offer.h"

namespace spikeloop::gymnasium {
namespace {

double AsGain(double value) { return std::clamp(value, -kLargestGain, kLargestGain); }

}  // namespace

void Instance::Persist(Archive& archive) {
  random.Persist(archive);
  archive.Value(episode_return);
  archive.Value(episode_steps, 0, limits::kTicks);
}

Coding::Coding(const Task& task, const Survey& survey, int frame_ticks)
    : actions_(task.action),
      observations_(task.observation, survey.ranges, frame_ticks,
                    limits::kOfferPorts - actions_.ports().size()),
      frame_ticks_(frame_ticks),
      step_seconds_(task.step_seconds),
      threshold_(task.threshold.value_or(0)),
      random_return_(AsGain(survey.random_return)),
      may_be_unstable_(task.may_be_unstable) {}

BodyDescription Coding::Describe() const {
  BodyDescription description = {
      .wiring = {observations_.ports(), actions_.ports(), 1.0},
      .frame_ticks = frame_ticks_,
      .tick_seconds = std::clamp(step_seconds_ / frame_ticks_, kTickSeconds.min, kTickSeconds.max),
      .metrics = {{"score", "", "An episode's return, on a scale from 0 to 1."},
                  {std::string(kReturnMetric), "", "The sum of an episode's rewards."},
                  {"episode_steps", "steps", "The length of an episode."},
                  {"step_reward", "", "The reward of one step, even if no episode ends."}}};
  if (may_be_unstable_)
    description.metrics.push_back(
        {"unstable", "", "Share of episodes in which the physics fails."});
  return description;
}

HostedFrame Coding::Start(std::span<const double> observation) const {
  HostedFrame hosted;
  observations_.Encode(observation, hosted.frame.sensors);
  return hosted;
}

HostedFrame Coding::Step(const Transition& transition, Instance& instance) const {
  const double reward = AsGain(transition.reward);
  instance.episode_return += reward;
  ++instance.episode_steps;
  std::vector<Tally> gains = {{}, {}, {}, {reward, 1}};
  if (transition.end != EpisodeEnd::kNone) {
    gains[0] = {ScoreOf(instance.episode_return), 1};
    gains[1] = {AsGain(std::exchange(instance.episode_return, 0)), 1};
    gains[2] = {AsGain(std::exchange(instance.episode_steps, 0)), 1};
  }
  if (may_be_unstable_)
    gains.push_back(
        {transition.mishap == Transition::Mishap::kUnstable ? 1.0 : 0.0, gains[0].count});

  HostedFrame hosted = Start(transition.observation);
  hosted.gains = std::move(gains);
  hosted.frame.end = transition.end;
  if (const float weight = std::min(static_cast<float>(std::abs(reward)), limits::kWeight);
      weight > 0) {
    hosted.frame[reward > 0 ? Line::kReward : Line::kPunishment].push_back({.weight = weight});
  }
  return hosted;
}

double Coding::ScoreOf(double episode_return) const {
  double score = 0;
  if (threshold_ > 0) {
    score = episode_return / threshold_;
  } else if (threshold_ < 0) {
    score = threshold_ / std::min(episode_return, threshold_);
  } else if (random_return_ < 0) {
    score = 1 - episode_return / random_return_;
  } else if (episode_return > 0) {
    score = 1 - random_return_ / episode_return;
  }
  return std::clamp(score, 0.0, 1.0);
}

}  // namespace spikeloop::gymnasium
