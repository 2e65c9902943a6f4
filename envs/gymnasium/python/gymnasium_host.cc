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

/// What a frame's HostedFrame::state holds.
struct SavedInstance {
  Instance instance;
  std::string state;

  void Persist(Archive& archive) {
    instance.Persist(archive);
    archive.Value(state);
  }
};

/// Takes `now` as told, and returns those of its settings that differ from what was told before.
Settings ChangesIn(const Settings& now, Settings& told) {
  Settings changes;
  for (const auto& [name, value] : now) {
    if (std::string& old = told[name]; old != value) changes[name] = old = value;
  }
  return changes;
}

}  // namespace

GymnasiumHost::GymnasiumHost(const std::string& name, const GymnasiumSettings& settings,
                             std::unique_ptr<Worker> worker, std::optional<Survey> survey)
    : worker_(std::move(worker)),
      survey_(survey ? *std::move(survey) : SurveyOf(*worker_, settings)),
      coding_(task(), survey_, settings.frame_ticks),
      offer_(coding_.Describe()),
      saves_state_(settings.robot.has_value()) {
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
    Running& running = instances_[step.instance];
    const bool starts = step.seed && step.state.empty();
    asked_.push_back({&running.instance, starts});
    if (draw) worker_->Watch(step.instance);
    if (step.seed) Begin(step, *step.seed, running);
    if (starts) continue;
    worker_->Set(step.instance, ChangesIn(step.settings, running.settings));
    coding_.actions().Decode(step.actuators, running.instance.random, action_);
    worker_->Step(step.instance, action_);
  }
}

void GymnasiumHost::Begin(const InstanceStep& step, std::uint32_t seed, Running& running) {
  running = {{Random(seed).Derive("coding")}, step.settings};
  if (step.state.empty()) return worker_->Start(step.instance, seed, step.settings);
  SavedInstance saved;
  try {
    RestoreState(saved, step.state);
    running.instance = saved.instance;
  } catch (const UserError&) {
    saved.state.clear();  // The worker will report that it does not fit.
  }
  worker_->Load(step.instance, seed, step.settings, saved.state);
}

std::optional<std::vector<HostedFrame>> GymnasiumHost::Receive() {
  const auto deadline = std::chrono::steady_clock::now() + PythonProcess::kPatience;
  while (frames_.size() < asked_.size()) {
    if (std::chrono::steady_clock::now() > deadline) return std::nullopt;
    const Transition* next = worker_->Receive();
    if (next == nullptr) return std::nullopt;
    const auto [instance, starts] = asked_[frames_.size()];
    const bool lost = next->mishap == Transition::Mishap::kLost;
    if (lost) *instance = {instance->random};
    HostedFrame& hosted = frames_.emplace_back(starts || lost ? coding_.Start(next->observation)
                                                              : coding_.Step(*next, *instance));
    if (lost) hosted.frame.end = next->end;
    if (saves_state_) {
      SavedInstance saved = {*instance, next->state};
      hosted.state = SaveState(saved);
    }
    if (draw_) {
      hosted.shapes =
          next->shapes.empty() ? coding_.observations().Draw(next->observation) : next->shapes;
    }
    if (std::abs(next->reward) > limits::kWeight && !std::exchange(has_warned_, true)) {
      fmt::print(stderr, "{} gave the reward {}, and the agent feels at most {} in a step\n",
                 offer_.kind, next->reward, limits::kWeight);
    }
  }
  return std::exchange(frames_, {});
}

}  // namespace spikeloop::gymnasium
