#include "spikeloop/proto/messages/convert_spikes.h"

#include <algorithm>
#include <numeric>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/v1/storage.pb.h"

namespace spikeloop::wire {
namespace {

constexpr bool HasChannels(Line line) { return line == Line::kSensor || line == Line::kActuator; }

/// `spikes_of(replica)` gives each replica's spikes.
template <class SpikesOf, class Message>
void WriteLine(Line line, std::size_t replicas, SpikesOf spikes_of, Message* to) {
  int total = 0;
  for (std::size_t r = 0; r < replicas; ++r) total += static_cast<int>(spikes_of(r).size());
  to->mutable_ticks()->Resize(total, 0);
  to->mutable_channels()->Resize(HasChannels(line) ? total : 0, 0);
  to->mutable_weights()->Resize(IsWeighted(line) ? total : 0, 0);
  to->clear_counts();
  std::int32_t* ticks = to->mutable_ticks()->mutable_data();
  std::int32_t* channels = to->mutable_channels()->mutable_data();
  float* weights = to->mutable_weights()->mutable_data();
  for (std::size_t r = 0; r < replicas && total > 0; ++r) {
    if (replicas > 1) to->add_counts(static_cast<int>(spikes_of(r).size()));
    for (const Spike& spike : spikes_of(r)) {
      *ticks++ = spike.tick;
      if (HasChannels(line)) *channels++ = spike.channel;
      if (IsWeighted(line)) *weights++ = spike.weight;
    }
  }
}

template <class Message>
void CheckColumns(const Message& from, Line line, std::size_t replicas) {
  const int total = from.ticks_size();
  if (from.channels_size() != (HasChannels(line) ? total : 0) ||
      from.weights_size() != (IsWeighted(line) ? total : 0)) {
    throw UserError("the {} spikes have {} ticks, {} channels and {} weights, which do not fit",
                    NameOf(line), total, from.channels_size(), from.weights_size());
  }
  const auto& counts = from.counts();
  if (counts.empty() && (replicas == 1 || total == 0)) return;
  if (static_cast<std::size_t>(counts.size()) != replicas ||
      *std::min_element(counts.begin(), counts.end()) < 0 ||
      std::accumulate(counts.begin(), counts.end(), std::int64_t{0}) != total) {
    throw UserError("the {} spikes need one count for each of {} replicas, adding up to {}",
                    NameOf(line), replicas, total);
  }
}

template <class SpikesOf, class Message>
void ReadLine(const Message& from, Line line, std::size_t replicas, SpikesOf spikes_of) {
  CheckColumns(from, line, replicas);
  const std::int32_t* ticks = from.ticks().data();
  const std::int32_t* channels = from.channels().data();
  const float* weights = from.weights().data();
  for (std::size_t r = 0; r < replicas; ++r) {
    Spikes& spikes = spikes_of(r);
    spikes.resize(from.counts().empty() ? from.ticks_size() : from.counts(static_cast<int>(r)));
    for (Spike& spike : spikes) {
      spike = {*ticks++, HasChannels(line) ? *channels++ : 0, IsWeighted(line) ? *weights++ : 1};
    }
  }
}

template <class Message>
void WriteFrames(std::span<const Frame> from, Message* to) {
  const std::array lines = {to->mutable_sensors(), to->mutable_stimulation(), to->mutable_rewards(),
                            to->mutable_punishments()};
  for (Line line : kFrameLines) {
    WriteLine(
        line, from.size(), [&](std::size_t r) -> const Spikes& { return from[r][line]; },
        lines[static_cast<int>(line)]);
  }
}

template <class Message>
void ReadFrames(const Message& from, std::span<Frame> to) {
  const std::array lines = {&from.sensors(), &from.stimulation(), &from.rewards(),
                            &from.punishments()};
  for (Line line : kFrameLines) {
    ReadLine(*lines[static_cast<int>(line)], line, to.size(),
             [&](std::size_t r) -> Spikes& { return to[r][line]; });
  }
}

}  // namespace

template <class Message>
void WriteObservation(const Observation& from, Told* told, Message* to) {
  to->set_frame(from.frame);
  to->set_tick(from.tick);
  to->set_epoch(from.epoch);
  WriteFrames(from.replicas, to);
  to->clear_ends();
  for (const Frame& frame : from.replicas) to->add_ends(static_cast<v1::EpisodeEnd>(frame.end));

  to->clear_body();
  to->clear_agent_settings();
  if (told == nullptr || told->body != from.body) Write(*from.body, to->mutable_body());
  if (told == nullptr || told->agent_settings != from.agent_settings) {
    Write(*from.agent_settings, to->mutable_agent_settings()->mutable_settings());
  }
  if (told != nullptr && !told->Covers(from)) *told = {from.body, from.agent_settings};
}

template <class Message>
void ReadObservation(const Message& from, Observation& to) {
  if (from.has_body()) to.body = std::make_shared<const BodyDescription>(Read(from.body()));
  if (from.has_agent_settings() || !to.agent_settings) {
    to.agent_settings = std::make_shared<const Settings>(Read(from.agent_settings().settings()));
  }
  if (!to.body || from.ends().empty() || from.ends_size() > limits::kReplicas) {
    throw UserError("an observation lacks its body or its replicas");
  }
  to.frame = from.frame();
  to.tick = from.tick();
  to.epoch = from.epoch();
  to.replicas.resize(from.ends_size());
  ReadFrames(from, to.replicas);
  for (int r = 0; r < from.ends_size(); ++r) {
    to.replicas[r].end = static_cast<EpisodeEnd>(from.ends().Get(r));
  }
}

template <class Message>
void WriteActions(std::span<const Spikes> from, Message* to) {
  WriteLine(
      Line::kActuator, from.size(), [&](std::size_t r) -> const Spikes& { return from[r]; }, to);
}

template <class Message>
void ReadActions(const Message& from, std::span<Spikes> to) {
  ReadLine(from, Line::kActuator, to.size(), [&](std::size_t r) -> Spikes& { return to[r]; });
}

void WriteRaster(const Raster& from, v1::Raster* to) {
  to->set_tick(from.tick);
  to->set_ticks(from.ticks);
  WriteFrames({&from.from_body, 1}, to);
  WriteActions({&from.actuators, 1}, to->mutable_actuators());
  WriteActions({&from.delivered, 1}, to->mutable_delivered());
}

Raster ReadRaster(const v1::Raster& from) {
  Raster to{from.tick(), from.ticks()};
  ReadFrames(from, {&to.from_body, 1});
  ReadActions(from.actuators(), {&to.actuators, 1});
  ReadActions(from.delivered(), {&to.delivered, 1});
  return to;
}

void WriteInstanceStep(const InstanceStep& from, v1::InstanceStep* to) {
  to->Clear();
  to->set_instance(from.instance);
  if (from.seed) to->set_seed(*from.seed);
  Write(from.settings, to->mutable_settings());
  WriteActions({&from.actuators, 1}, to->mutable_actuators());
  to->set_state(from.state);
}

void WriteHostedFrame(const HostedFrame& from, v1::HostedFrame* to) {
  to->Clear();
  WriteFrames({&from.frame, 1}, to);
  to->set_end(static_cast<v1::EpisodeEnd>(from.frame.end));
  for (const Tally& gain : from.gains) {
    to->add_sums(gain.sum);
    to->add_counts(gain.count);
  }
}

HostedFrame ReadHostedFrame(const v1::HostedFrame& from) {
  if (from.sums_size() != from.counts_size())
    throw UserError("a frame has {} sums and {} counts", from.sums_size(), from.counts_size());
  HostedFrame to{.shapes = ReadAll(from.shapes()), .state = from.state()};
  ReadFrames(from, {&to.frame, 1});
  to.frame.end = static_cast<EpisodeEnd>(from.end());
  for (int i = 0; i < from.sums_size(); ++i) to.gains.push_back({from.sums(i), from.counts(i)});
  return to;
}

template void WriteObservation(const Observation&, Told*, v1::Observation*);
template void ReadObservation(const v1::Observation&, Observation&);
template void WriteActions(std::span<const Spikes>, v1::Spikes*);
template void ReadActions(const v1::Spikes&, std::span<Spikes>);
template void WriteObservation(const Observation&, Told*, v1::StoredObservation*);
template void ReadObservation(const v1::StoredObservation&, Observation&);
template void WriteActions(std::span<const Spikes>, v1::StoredSpikes*);
template void ReadActions(const v1::StoredSpikes&, std::span<Spikes>);

}  // namespace spikeloop::wire
