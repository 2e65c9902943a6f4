#include "spikeloop/envs/gymnasium/python/gymnasium_host.h"

#include <cmath>
#include <cstdio>

#include "spikeloop/core/limits.h"
#include "spikeloop/envs/bodies.h"

namespace spikeloop::gymnasium {
namespace {

constexpr std::uint64_t kProbedInstance = 0;  ///< A server numbers its instances from 1.
constexpr std::chrono::seconds kLongProbe(5);
constexpr double kProbeTimeouts = 10;  ///< The longest probe, as a multiple of the timeout.

Survey SurveyOf(Worker& worker, const GymnasiumSettings& settings) {
  const auto await = [&]() -> const Transition& {
    for (;;) {
      if (const Transition* transition = worker.Receive()) return *transition;
    }
  };
  worker.Start(kProbedInstance, 0, {});
  const std::vector<double> first = await().observation;
  // A probe that is cut short by the clock would give another coding in each run, so it fails.
  const auto start = std::chrono::steady_clock::now();
  bool has_remarked = false;
  const auto step = [&](std::span<const double> action) -> const Transition& {
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    if (taken.count() > kProbeTimeouts * settings.timeout) {
      throw UserError("the probe takes more than {} s; lower probe_steps, or raise timeout",
                      kProbeTimeouts * settings.timeout);
    }
    if (taken > kLongProbe && !std::exchange(has_remarked, true))
      fmt::print(stderr, "still probing {}; a lower probe_steps would start sooner\n", settings.id);
    worker.Step(kProbedInstance, action);
    return await();
  };
  Survey survey = ProbeEnvironment(worker.task(), first, settings.probe_steps, step);
  worker.Release(kProbedInstance);
  return survey;
}

}  // namespace

GymnasiumHost::GymnasiumHost(const std::string& name, const GymnasiumSettings& settings,
                             std::unique_ptr<Worker> worker, std::optional<Survey> survey)
    : worker_(std::move(worker)),
      survey_(survey ? *std::move(survey) : SurveyOf(*worker_, settings)),
      coding_(task(), survey_, settings.frame_ticks),
      offer_(coding_.Describe()) {
  offer_.kind = name;
  offer_.summary = settings.Summary();
  offer_.specs = worker_->attributes();
  offer_ = DescribeBody({name, {}, offer_});
}

int GymnasiumHost::most_replicas() const {
  return limits::kSpikesPerFrame / coding_.observations().most_spikes();
}

void GymnasiumHost::Ask(std::span<const std::uint64_t> released,
                        std::span<const InstanceStep> steps, bool draw) {
  worker_->Forget();
  asked_.clear();
  frames_.clear();
  draw_ = draw;
  for (std::uint64_t number : released) {
    instances_.erase(number);
    worker_->Release(number);
  }
  for (const InstanceStep& step : steps) {
    Instance& instance = instances_[step.instance];
    asked_.push_back({&instance, step.seed.has_value()});
    if (step.seed) {
      instance = {Random(*step.seed).Derive("coding")};
      worker_->Start(step.instance, *step.seed, step.settings);
    } else {
      worker_->Set(step.instance, step.settings);
      coding_.actions().Decode(step.actuators, instance.random, action_);
      worker_->Step(step.instance, action_);
    }
  }
}

std::optional<std::vector<HostedFrame>> GymnasiumHost::Receive() {
  const auto deadline = std::chrono::steady_clock::now() + PythonProcess::kPatience;
  while (frames_.size() < asked_.size()) {
    if (std::chrono::steady_clock::now() > deadline) return std::nullopt;
    const Transition* next = worker_->Receive();
    if (next == nullptr) return std::nullopt;
    const auto [instance, starts] = asked_[frames_.size()];
    frames_.push_back(starts ? coding_.Start(next->observation) : coding_.Step(*next, *instance));
    if (draw_) frames_.back().shapes = coding_.observations().Draw(next->observation);
    if (std::abs(next->reward) > limits::kWeight && !std::exchange(has_warned_, true)) {
      fmt::print(stderr, "{} gave the reward {}, and the agent feels at most {} in a step\n",
                 offer_.kind, next->reward, limits::kWeight);
    }
  }
  return std::exchange(frames_, {});
}

}  // namespace spikeloop::gymnasium
