#include "spikeloop/agents/network.h"

#include <algorithm>
#include <tuple>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {

Network::Network(const NetworkSettings& settings, const TraceSettings& trace, Random random)
    : settings_(settings), longest_run_(limits::kFrameTicks) {
  settings.Check();
  const Ports layers = settings.AllLayers();
  for (const LinkSettings& link : settings.AllLinks()) {
    links_.push_back({settings.IndexOf(link.from), settings.IndexOf(link.to), link.delay});
    if (links_.back().from >= links_.back().to) longest_run_ = std::min(longest_run_, link.delay);
  }
  for (int index = 0; index < std::ssize(layers); ++index) {
    int channels = 0;
    std::vector<Link*> sensor_links;
    for (Link& link : links_) {
      if (link.to != index) continue;
      if (link.from == kSensors) {
        sensor_links.push_back(&link);
      } else {
        link.first = std::exchange(channels, channels + layers[link.from].size);
      }
    }
    for (std::size_t i = 0; i < sensor_links.size(); ++i) {
      sensor_links[i]->first = channels + static_cast<int>(i);
      sensor_links[i]->stride = static_cast<int>(sensor_links.size());
    }
    layers_.emplace_back(settings.Model(), trace, layers[index].size, channels,
                         random.Derive(layers[index].name));
  }
}

int Network::ChannelsOf(int layer) const {
  int channels = 0;
  for (const Link& link : links_) {
    if (link.to != layer) continue;
    channels += link.from == kSensors ? synapses_.synapses() : layers_[link.from].neurons();
  }
  return channels;
}

void Network::Connect(const Wiring& wiring) {
  CheckPorts(wiring.sensors);
  CheckPorts(wiring.actuators);
  synapses_.Connect(wiring.sensors, settings_.carry_over);
  actuators_ = ChannelCount(wiring.actuators);
  for (Link& link : links_) link.in_flight.clear();
  for (int index = 0; index < std::ssize(layers_); ++index)
    layers_[index].Restart(ChannelsOf(index));
}

void Network::BeginFrame(const Frame& frame, int ticks) {
  if (actuators_ == 0) throw UserError("connect the agent to a body before its first frame");
  if (ticks < 1 || ticks > limits::kFrameTicks) {
    throw UserError("a frame has 1 to {} ticks, not {}", limits::kFrameTicks, ticks);
  }
  CheckFrame(frame, synapses_.channels(), ticks);
  now_ = 0;
  frame_ticks_ = ticks;
  stimulation_ = frame.stimulation;
  for (Link& link : links_) {
    if (link.from != kSensors) continue;
    std::size_t next = link.in_flight.size();
    link.in_flight.resize(next + frame.sensors.size());
    const auto [delay, first, stride] = std::tuple(link.delay, link.first, link.stride);
    for (const Spike& spike : frame.sensors) {
      link.in_flight[next++] = {spike.tick + delay, first + synapses_[spike.channel] * stride};
    }
  }
}

void Network::RunUntil(int tick) {
  while (now_ < tick) {
    const int end = std::min(tick, now_ + longest_run_);
    const std::span<const Spike> stimulation = TakeBefore(stimulation_, end);
    for (int index = 0; index < std::ssize(layers_); ++index) {
      Spikes& fired = index + 1 == std::ssize(layers_) ? motor_spikes_ : fired_;
      const std::size_t earlier = fired.size();
      layers_[index].Run({now_, end, GatherInput(index, end), stimulation}, fired);
      for (Link& link : links_) {
        if (link.from != index) continue;
        for (const Spike& spike : std::span(fired).subspan(earlier)) {
          link.in_flight.push_back({spike.tick + link.delay, link.first + spike.channel});
        }
      }
      fired_.clear();
    }
    now_ = end;
  }
}

std::span<const Spike> Network::Link::Arrivals(int tick) {
  std::span<const Spike> waiting = std::span(in_flight).subspan(arrived);
  const std::span<const Spike> arrivals = TakeBefore(waiting, tick);
  arrived += arrivals.size();
  return arrivals;
}

std::span<const Spike> Network::GatherInput(int layer, int end) {
  std::span<const Spike> input;
  for (Link& link : links_) {
    if (link.to != layer) continue;
    const std::span<const Spike> arrivals = link.Arrivals(end);
    if (input.empty()) {
      input = arrivals;
    } else if (!arrivals.empty()) {
      if (input.data() != merged_.data()) merged_.assign(input.begin(), input.end());
      merged_.insert(merged_.end(), arrivals.begin(), arrivals.end());
      SortByTick(merged_);
      input = merged_;
    }
  }
  return input;
}

void Network::EndFrame(Spikes& actuators) {
  RunUntil(frame_ticks_);
  for (Link& link : links_) {
    const auto arrived = static_cast<std::ptrdiff_t>(std::exchange(link.arrived, 0));
    link.in_flight.erase(link.in_flight.begin(), link.in_flight.begin() + arrived);
    for (Spike& spike : link.in_flight) spike.tick -= frame_ticks_;
  }
  for (Spike& spike : motor_spikes_) spike.channel %= actuators_;
  actuators.swap(motor_spikes_);
  motor_spikes_.clear();
}

void Network::Silence(std::span<const int> neurons) {
  int first = 0;
  for (Layer& layer : layers_) {
    std::vector<int> own;
    for (int neuron : neurons) {
      if (neuron >= first && neuron < first + layer.neurons()) own.push_back(neuron - first);
    }
    layer.Silence(own);
    first += layer.neurons();
  }
}

void Network::Adopt(const Network& trained) {
  const NetworkSettings& theirs = trained.settings_;
  if (theirs.AllLayers() != settings_.AllLayers() || theirs.AllLinks() != settings_.AllLinks() ||
      theirs.kernels.size() != settings_.kernels.size()) {
    throw UserError(
        "the saved agent has another network (motor neurons: {}, hidden layers: {}, links: {}, "
        "kernels: {}); give the config the same neurons, layers, links and kernels",
        theirs.neurons, theirs.layers.size(), theirs.AllLinks().size(), theirs.kernels.size());
  }
  synapses_ = trained.synapses_;
  for (int index = 0; index < std::ssize(layers_); ++index) {
    layers_[index].Restart(ChannelsOf(index));
    layers_[index].SetWeights(trained.layers_[index].Weights());
  }
}

void Network::Persist(Archive& archive) {
  synapses_.Persist(archive);
  archive.Value(actuators_, 0, limits::kChannels);
  for (int index = 0; index < std::ssize(layers_); ++index) {
    layers_[index].Persist(archive);
    archive.Require(layers_[index].channels() == ChannelsOf(index));
  }
  for (Link& link : links_) {
    archive.Value(link.in_flight, Line::kSensor, layers_[link.to].channels(), link.delay);
  }
}

}  // namespace spikeloop
