#include "spikeloop/agents/taught_network.h"

#include <algorithm>

namespace spikeloop {
namespace {

constexpr int kFrameTicks = 96;
/// A neuron that fires this soon after a cue on its channel only repeats that.
constexpr int kEchoTicks = 3;
/// More than any inhibition that a memory learns.
constexpr float kCueWeight = 1e6F;

AgentSettings AgentOf(const TaughtSettings& settings, int neurons,
                      std::vector<LinkSettings> links) {
  return {.rule = RuleKind::kSupervised,
          .network = {.neurons = neurons,
                      .kappa = settings.neuron.kappa,
                      .kernels = settings.neuron.kernels,
                      .links = std::move(links)},
          .supervised = settings.supervised};
}

void Check(std::span<const Spike> spikes, int ticks, int channels) {
  if (ticks < 0 || ticks > 2'000'000'000 || !AreWithin(spikes, 0, ticks, channels)) {
    throw UserError(
        "spikes must be in order, on channels 0 to {}, and within the {} ticks given (at most 2e9)",
        channels - 1, ticks);
  }
}

bool Earlier(const Spike& a, const Spike& b) { return a.tick < b.tick; }

}  // namespace

TaughtNetwork::TaughtNetwork(const TaughtSettings& settings, int inputs, int neurons,
                             std::vector<LinkSettings> links, std::uint64_t seed)
    : supervised_(settings.supervised),
      wiring_{{{"input", inputs}, {"teacher", neurons}}, {{"output", neurons}}},
      agent_(AgentOf(settings, neurons, std::move(links)), seed) {
  agent_.Connect(wiring_);
}

Spikes TaughtNetwork::Play(std::span<const Spike> inputs, int ticks) {
  return Run(inputs, {}, ticks, false);
}

void TaughtNetwork::Teach(std::span<const Spike> inputs, std::span<const Spike> teaching,
                          int ticks) {
  Run(inputs, teaching, ticks, true);
  Supervised(supervised_).EndTrial(agent_.layers().back());
}

Spikes TaughtNetwork::Run(std::span<const Spike> inputs, std::span<const Spike> teaching, int ticks,
                          bool learning) {
  Check(inputs, ticks, this->inputs());
  Check(teaching, ticks, neurons());
  agent_.Control({{"frozen", learning ? "false" : "true"}});
  agent_.Connect(wiring_);
  Spikes all;
  Spikes fired;
  Frame frame;
  for (int start = 0; start < ticks; start += kFrameTicks) {
    const int length = std::min(kFrameTicks, ticks - start);
    frame.sensors.clear();
    for (const Spike& spike : TakeBefore(inputs, start + length))
      frame.sensors.push_back({spike.tick - start, spike.channel});
    for (const Spike& spike : TakeBefore(teaching, start + length))
      frame.sensors.push_back({spike.tick - start, this->inputs() + spike.channel});
    SortByTick(frame.sensors);
    agent_.Process(frame, length, fired);
    for (const Spike& spike : fired) all.push_back({start + spike.tick, spike.channel});
  }
  return all;
}

Detector::Detector(const TaughtSettings& settings, int inputs, int outputs, std::uint64_t seed)
    : TaughtNetwork(settings, inputs, outputs,
                    {{.channels = "input"}, {.input = Input::kTeaching, .channels = "teacher"}},
                    seed) {}

Memory::Memory(const TaughtSettings& settings, int channels, std::uint64_t seed,
               CueSynapse cue_synapse)
    : TaughtNetwork(settings, channels, channels,
                    {{.channels = "input", .pattern = LinkPattern::kOneToOne},
                     {.delay = 1, .input = Input::kTeaching, .channels = "teacher"},
                     {.from = "motor", .delay = 1, .pattern = LinkPattern::kAllToOthers}},
                    seed),
      cue_synapse_(cue_synapse) {
  if (cue_synapse == CueSynapse::kLearned) return;
  // The neurons' channels come first, and then the input's, of which the link keeps the diagonal.
  std::vector<float> weights = Weights();
  const std::ptrdiff_t third = std::ssize(weights) / 3;
  std::fill_n(weights.begin() + third, third, kCueWeight);
  SetWeights(weights);
}

// The network runs a tick behind its input.

void Memory::Store(std::span<const Spike> pattern, int ticks) {
  Check(pattern, ticks, neurons());
  Teach(pattern.first(cue_synapse_ == CueSynapse::kLearned ? pattern.size() : 0), pattern,
        ticks + 1);
}

Spikes Memory::Recall(std::span<const Spike> cue, int ticks) {
  Check(cue, ticks, neurons());
  Spikes recalled(cue.begin(), cue.end());
  std::vector<int> last_cue(neurons(), -kEchoTicks - 1);
  std::span<const Spike> later_cue = cue;
  for (const Spike& spike : Play(cue, ticks + 1)) {
    for (const Spike& given : TakeBefore(later_cue, spike.tick + 1))
      last_cue[given.channel] = given.tick;
    if (spike.tick > 0 && spike.tick - last_cue[spike.channel] > kEchoTicks)
      recalled.push_back({spike.tick - 1, spike.channel});
  }
  std::inplace_merge(recalled.begin(), recalled.begin() + std::ssize(cue), recalled.end(), Earlier);
  return recalled;
}

}  // namespace spikeloop
