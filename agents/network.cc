#include "spikeloop/agents/network.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {

Network::Network(const NetworkSettings& settings, Random random,
                 const std::function<Learning(int)>& learning)
    : settings_(settings), longest_run_(limits::kFrameTicks) {
  settings.Check();
  const Ports layers = settings.AllLayers();
  sites_.resize(layers.size());
  for (const LinkSettings& chosen : settings.AllLinks()) {
    Link link{chosen, settings.IndexOf(chosen.from), settings.IndexOf(chosen.to)};
    if (link.from >= link.to) longest_run_ = std::min(longest_run_, chosen.delay);
    if (link.from != kSensors) link.Choose({layers[link.from]});
    sites_[link.to].links[static_cast<int>(chosen.input)].push_back(
        static_cast<int>(links_.size()));
    links_.push_back(std::move(link));
  }
  for (int index = 0; index < std::ssize(layers); ++index) {
    Site& site = sites_[index];
    int channels = 0;
    std::vector<Link*> sensor_links;
    for (int i : site.links[static_cast<int>(Input::kSensory)]) {
      Link& link = links_[i];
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
    if (learning) site.learning = learning(index);
    site.stimulated = index + 1 == std::ssize(layers) || settings.layers[index].stimulated;
    const auto& [rule, trace] = site.learning;
    layers_.emplace_back(settings.ModelOf(index),
                         rule ? rule->trace() : trace.value_or(TraceSettings()), layers[index].size,
                         channels, random.Derive(layers[index].name));
  }
  SetLearning(true);
}

bool Network::Link::plain() const {
  return settings.input == Input::kSensory && settings.channels.empty() &&
         settings.pattern == LinkPattern::kAllToAll;
}

void Network::Link::Choose(const Ports& source) {
  if (plain()) return;
  places.assign(ChannelCount(source), kLeftOut);
  if (settings.channels.empty()) return std::iota(places.begin(), places.end(), 0);
  try {
    int place = 0;
    for (int channel : SelectChannels(source, settings.channels)) places[channel] = place++;
  } catch (const UserError&) {
    // Anyone may swap the body, and that must not end an agent with all that it has learned.
  }
}

int Network::ChannelsOf(int layer) const {
  int channels = 0;
  for (int i : sites_[layer].links[static_cast<int>(Input::kSensory)]) {
    const int from = links_[i].from;
    channels += from == kSensors ? synapses_.synapses() : layers_[from].neurons();
  }
  return channels;
}

int Network::SourceChannels(const Link& link) const {
  return link.from == kSensors ? synapses_.channels() : layers_[link.from].neurons();
}

int Network::ArrivalChannel(const Link& link, int source) const {
  if (link.settings.input == Input::kSensory)
    return link.first + (link.from == kSensors ? synapses_[source] : source) * link.stride;
  return link.settings.input == Input::kTeaching ? link.places[source] % layers_[link.to].neurons()
                                                 : 0;
}

void Network::Connect(const Wiring& wiring) {
  CheckPorts(wiring.sensors);
  CheckPorts(wiring.actuators);
  synapses_.Connect(wiring.sensors, settings_.carry_over);
  actuators_ = ChannelCount(wiring.actuators);
  for (Link& link : links_) {
    link.in_flight.clear();
    if (link.from == kSensors) link.Choose(wiring.sensors);
  }
  for (int index = 0; index < std::ssize(layers_); ++index) {
    layers_[index].Restart(ChannelsOf(index));
    if (Rule* rule = sites_[index].learning.rule.get()) rule->Restart();
  }
  RestrictLayers();
}

void Network::RestrictLayers() {
  std::vector<std::vector<Reach>> reach(layers_.size());
  for (const Link& link : links_) {
    if (link.settings.pattern == LinkPattern::kAllToAll) continue;
    const Layer& layer = layers_[link.to];
    reach[link.to].resize(layer.channels());
    for (int source = 0; source < SourceChannels(link); ++source) {
      if (link.places[source] == kLeftOut) continue;
      reach[link.to][ArrivalChannel(link, source)] = {
          link.places[source] % layer.neurons(), link.settings.pattern == LinkPattern::kOneToOne};
    }
  }
  for (std::size_t i = 0; i < layers_.size(); ++i) layers_[i].Restrict(std::move(reach[i]));
}

void Network::BeginFrame(const Frame& frame, int ticks) {
  if (actuators_ == 0) throw UserError("connect the agent to a body before its first frame");
  if (ticks < 1 || ticks > limits::kFrameTicks) {
    throw UserError("a frame has 1 to {} ticks, not {}", limits::kFrameTicks, ticks);
  }
  CheckFrame(frame, synapses_.channels(), ticks);
  from_body_ = {.end = ticks,
                .stimulation = frame.stimulation,
                .rewards = frame.rewards,
                .punishments = frame.punishments};
  for (Link& link : links_) {
    if (link.from == kSensors) Send(frame.sensors, link);
  }
}

void Network::Send(std::span<const Spike> spikes, Link& link) const {
  const auto [delay, first, stride] = std::tuple(link.settings.delay, link.first, link.stride);
  if (link.from == kSensors && link.places.empty()) {  // Nearly all spikes go this way.
    std::size_t next = link.in_flight.size();
    link.in_flight.resize(next + spikes.size());
    for (const Spike& spike : spikes)
      link.in_flight[next++] = {spike.tick + delay, first + synapses_[spike.channel] * stride};
    return;
  }
  for (const Spike& spike : spikes) {
    if (link.places.empty() || link.places[spike.channel] != kLeftOut)
      link.in_flight.push_back({spike.tick + delay, ArrivalChannel(link, spike.channel)});
  }
}

void Network::EndFrame(Spikes& actuators) {
  while (from_body_.begin < from_body_.end) {
    const LayerInput part = from_body_.TakeAtMost(longest_run_);
    for (int index = 0; index < std::ssize(layers_); ++index) {
      Spikes& fired = index + 1 == std::ssize(layers_) ? motor_spikes_ : fired_;
      const std::size_t earlier = fired.size();
      RunLayer(index, part, fired);
      for (Link& link : links_) {
        if (link.from == index) Send(std::span(fired).subspan(earlier), link);
      }
      fired_.clear();
    }
  }
  for (Link& link : links_) {
    const auto arrived = static_cast<std::ptrdiff_t>(std::exchange(link.arrived, 0));
    link.in_flight.erase(link.in_flight.begin(), link.in_flight.begin() + arrived);
    for (Spike& spike : link.in_flight) spike.tick -= from_body_.end;
  }
  for (Spike& spike : motor_spikes_) spike.channel %= actuators_;
  actuators.swap(motor_spikes_);
  motor_spikes_.clear();
}

void Network::RunLayer(int index, const LayerInput& from_body, Spikes& fired) {
  const Site& site = sites_[index];
  const auto take = [&](Input input, std::span<const Spike> otherwise) {
    return site.links[static_cast<int>(input)].empty() ? otherwise
                                                       : Gather(site, input, from_body.end);
  };
  const LayerInput input{
      from_body.begin,
      from_body.end,
      take(Input::kSensory, {}),
      take(Input::kStimulation, site.stimulated ? from_body.stimulation : std::span<Spike>()),
      take(Input::kTeaching, {}),
      take(Input::kReward, from_body.rewards),
      take(Input::kPunishment, from_body.punishments)};
  if (learning_ && site.learning.rule) {
    site.learning.rule->Run(layers_[index], input, fired);
  } else {
    layers_[index].Run(input, fired);
  }
}

std::span<const Spike> Network::Link::Arrivals(int tick) {
  std::span<const Spike> waiting = std::span(in_flight).subspan(arrived);
  const std::span<const Spike> arrivals = TakeBefore(waiting, tick);
  arrived += arrivals.size();
  return arrivals;
}

std::span<const Spike> Network::Gather(const Site& site, Input input, int end) {
  Spikes& merged = merged_[static_cast<int>(input)];
  std::span<const Spike> all;
  for (int link : site.links[static_cast<int>(input)]) {
    const std::span<const Spike> arrivals = links_[link].Arrivals(end);
    if (all.empty()) {
      all = arrivals;
    } else if (!arrivals.empty()) {
      if (all.data() != merged.data()) merged.assign(all.begin(), all.end());
      merged.insert(merged.end(), arrivals.begin(), arrivals.end());
      SortByTick(merged);
      all = merged;
    }
  }
  return all;
}

void Network::SetLearning(bool learning) {
  const bool changed = std::exchange(learning_, learning) != learning;
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    layers_[i].SetGathering(learning && sites_[i].learns());
    if (changed && sites_[i].learning.rule) sites_[i].learning.rule->Restart();
  }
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
    const Layer& layer = layers_[link.to];
    const Input input = link.settings.input;
    const int channels = input == Input::kSensory    ? layer.channels()
                         : input == Input::kTeaching ? layer.neurons()
                                                     : 1;
    archive.Value(link.in_flight, Line::kSensor, channels, link.settings.delay);
    if (link.from != kSensors || link.plain()) continue;
    archive.List(link.places, limits::kChannels,
                 [&](int& place) { archive.Value(place, kLeftOut, 1 << 30); });
    archive.Require(std::ssize(link.places) == synapses_.channels());
  }
  if (archive.restoring()) RestrictLayers();

  archive.Value(learning_);
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    archive.Require(layers_[i].gathering() == (learning_ && sites_[i].learns()));
    if (Rule* rule = sites_[i].learning.rule.get()) rule->Persist(archive, layers_[i]);
  }
}

}  // namespace spikeloop
