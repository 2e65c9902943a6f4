// What a frame costs the rule `rehearsal`, as JSON. Usage: bench_rehearsal CONFIG [PATH=VALUE]...
//
// The agent learns the config's body to the end of the timeline. Its spikes and synaptic operations
// are counted over the last fifth. New agents then learn from the first frames again, one on each
// vector target, which times the rule without the body.
#include "spikeloop/agents/rules/rehearsal/rehearsal.h"

#include <hwy/targets.h>

#include <chrono>
#include <iostream>
#include <nlohmann/json.hpp>

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/bench/programs/vector_targets.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/server/session/sessions.h"

namespace spikeloop {
namespace {

constexpr std::size_t kTimedFrames = 10'000;
constexpr std::size_t kTurnFrames = 250;
constexpr int kTimedRounds = 5;

std::unique_ptr<Learner> NewRehearsal(const Config& config, const Wiring& wiring) {
  const AgentSettings& agent = config.agent;
  std::unique_ptr<Learner> learner =
      FindRuleType("rehearsal")
          .make_learner(agent.SectionOf("rehearsal"),
                        {"rehearsal", agent.network, agent.AllLayers(), Random(config.seed), {}});
  learner->Connect(wiring);
  return learner;
}

/// NeuroBench counts one operation for each input and weight that are both not zero, and none for a
/// bias or for a neuron's own dynamics. Every input here is a spike, so each is an accumulation.
void CountOperations(const Rehearsal& rule, const Frame& frame,
                     std::map<std::string, double>& counts) {
  const rehearsal::ValueNetwork& network = rule.knowledge().network;
  const auto fan_out = [&](int layer, int input) {
    const std::span<const float> row = network.SettledRow(layer, input);
    return static_cast<double>(std::ssize(row) - std::ranges::count(row, 0.0F));
  };

  const rehearsal::InputLayout& layout = network.layout();
  for (const Spike& spike : frame.sensors) {
    ++counts["sensor_spikes"];
    // With a single body, the channels and the synapses have the same numbers.
    counts["accumulations"] +=
        fan_out(0, layout.Sensor(spike.channel)) + fan_out(0, layout.SensorTrace(spike.channel));
  }
  for (const int input : std::span(rule.traces().inputs).first(rule.traces().count)) {
    if (input < layout.Sensor(0)) counts["accumulations"] += fan_out(0, input);  // A motor cell.
  }
  for (int layer = 0; layer < std::ssize(rule.fired()); ++layer) {
    for (const Spike& spike : rule.fired()[layer]) {
      ++counts["hidden_spikes"];
      counts["accumulations"] += fan_out(layer + 1, spike.channel);
    }
  }
}

double SecondsPerFrame(Learner& learner, std::span<const Frame> frames, int ticks) {
  Spikes actuators;
  const auto start = std::chrono::steady_clock::now();
  for (const Frame& frame : frames) learner.Process(frame, ticks, actuators);
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  return spent.count() / static_cast<double>(frames.size());
}

/// Returns the seconds for a frame by the name of each vector target. The turns are short, so that
/// all targets meet the same changes in a shared machine's speed.
std::map<std::string, double> TimeTargetsInTurns(const Config& config, const BodyDescription& body,
                                                 std::span<const Frame> frames) {
  hwy::SetSupportedTargetsForTest(0);
  std::map<std::int64_t, std::unique_ptr<Learner>> learners;
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    learners[target] = NewRehearsal(config, body.wiring);
  }
  std::map<std::string, double> seconds;
  for (std::size_t first = 0; first < frames.size(); first += kTurnFrames) {
    const auto turn = frames.subspan(first, std::min(kTurnFrames, frames.size() - first));
    const double share = static_cast<double>(turn.size()) / static_cast<double>(frames.size());
    for (const auto& [target, learner] : learners) {
      hwy::SetSupportedTargetsForTest(target);
      seconds[NameOfTarget(target)] += share * SecondsPerFrame(*learner, turn, body.frame_ticks);
    }
  }
  return seconds;
}

nlohmann::json Measure(const Config& config) {
  Sessions sessions({.local_hosts = config.gymnasium->hosts()}, Log());
  sessions.Create(config.Session("bench"));
  const std::unique_ptr<SessionLink> link = sessions.Attach({.session = "bench"});
  const BodyDescription body = *link->observation().body;

  const std::unique_ptr<Learner> learner = NewRehearsal(config, body.wiring);
  std::vector<Frame> first_frames;
  std::map<std::string, double> counts;
  double counted = 0;
  std::vector<Spikes> actions(1);
  for (; link->observation().end_tick() < config.EndTick(); link->Step(actions)) {
    const Frame& frame = link->observation().replicas[0];
    const bool counting = 5 * link->observation().tick >= 4 * config.EndTick();
    learner->KeepFired(counting);
    learner->Process(frame, body.frame_ticks, actions[0]);
    if (first_frames.size() < kTimedFrames) first_frames.push_back(frame);
    if (!counting) continue;
    ++counted;
    counts["actuator_spikes"] += static_cast<double>(actions[0].size());
    CountOperations(dynamic_cast<const Rehearsal&>(*learner), frame, counts);
  }

  nlohmann::json result;
  for (const auto& [name, count] : counts) result[name] = count / counted;
  learner->KeepFired(false);
  learner->SetLearning(false);
  result["acting_seconds"] = SecondsPerFrame(*learner, first_frames, body.frame_ticks);
  for (int round = 0; round < kTimedRounds; ++round) {
    for (const auto& [name, seconds] : TimeTargetsInTurns(config, body, first_frames))
      result["seconds"][name].push_back(seconds);
  }
  return result;
}

}  // namespace
}  // namespace spikeloop

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  std::cout << spikeloop::Measure(spikeloop::LoadConfig(argv[1], {argv + 2, argv + argc})) << "\n";
}
