#include "spikeloop/client/agent/agent_scope.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop {
namespace {

constexpr std::size_t kSpikesInAll = 131'072;  ///< So that a report fits a message.

}  // namespace

AgentScope::AgentScope(Agent& agent, int replica, const Observation& observation)
    : agent_(agent),
      replica_(replica),
      nodes_(agent.settings().AllNodes()),
      begin_(observation.end_tick()),
      end_(begin_),
      tails_(nodes_.size(),
             SpikeTail(std::min(kSpikesInAll / nodes_.size(), limits::kRasterSpikes))),
      readings_(limits::kRasterTicks, NAN) {
  agent_.KeepFired(true);
}

AgentScope::~AgentScope() {
  agent_.KeepFired(false);
  agent_.StopWatching();
}

bool AgentScope::Add(const Observation& observation) {
  const std::span<const Spikes> fired = agent_.fired();
  for (std::size_t node = 0; node < fired.size(); ++node)
    tails_[node].Add(observation.tick, fired[node]);
  if (!layer_.empty()) {
    // In real time it may have missed frames.
    for (Ticks tick = std::max(end_, observation.tick - std::ssize(readings_));
         tick < observation.tick; ++tick) {
      ReadingAt(tick) = NAN;
    }
    std::size_t place = observation.tick % readings_.size();
    for (float reading : agent_.readings()) {
      readings_[place] = reading;
      if (++place == readings_.size()) place = 0;
    }
  }
  end_ = observation.end_tick();
  return !timeout_.Lapsed();
}

void AgentScope::Choose(const AgentQuery& query) {
  if (query.layer == layer_ && query.neuron == neuron_) return;
  agent_.Watch(query.layer, query.neuron);
  layer_ = query.layer;
  neuron_ = query.neuron;
  std::fill(readings_.begin(), readings_.end(), NAN);
}

void AgentScope::Report(const AgentQuery& query, int ticks, AgentReport& report) {
  timeout_.Renew();
  if (!query.layer.empty()) Choose(query);
  report.tick = std::max(begin_, end_ - ticks);
  for (const SpikeTail& tail : tails_) report.tick = std::max(report.tick, tail.whole_since());
  report.ticks = static_cast<int>(end_ - report.tick);
  for (std::size_t node = 0; query.spikes && node < nodes_.size(); ++node)
    report.spikes.push_back(
        {nodes_[node].name, nodes_[node].size, tails_[node].Since(report.tick)});
  for (Ticks tick = report.tick; !query.layer.empty() && tick < end_; ++tick) {
    const NeuronState state = agent_.StateOf(ReadingAt(tick));
    report.potential.push_back(state.potential);
    if (state.probability) report.probability.push_back(*state.probability);
  }
}

}  // namespace spikeloop
