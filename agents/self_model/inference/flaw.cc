#include "spikeloop/agents/self_model/inference/flaw.h"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop::self_model {
namespace {

constexpr std::size_t kMostFlaws = 4096;

/// Returns the amount that must be about equal in two estimates of the same fault.
double StrengthOf(const Flaw& flaw) {
  return flaw.kind == FlawKind::kDrop ? 1 - flaw.amount : flaw.amount;
}

void PersistFlaw(Archive& archive, Flaw& flaw, const Anatomy& anatomy) {
  auto kind = static_cast<std::uint8_t>(flaw.kind);
  auto line = static_cast<std::uint8_t>(flaw.line);
  archive.Value(kind, 0, static_cast<std::uint8_t>(FlawKind::kGain));
  archive.Value(line, 0, static_cast<std::uint8_t>(Line::kActuator));
  flaw.kind = static_cast<FlawKind>(kind);
  flaw.line = static_cast<Line>(line);
  const int channels = flaw.line == Line::kSensor     ? anatomy.sensors
                       : flaw.line == Line::kActuator ? anatomy.actuators
                                                      : 1;
  int least = 0;
  archive.List(flaw.channels, channels, [&](int& channel) {
    archive.Value(channel, least, channels - 1);
    least = channel + 1;
  });
  const bool late = flaw.kind == FlawKind::kDelay || flaw.kind == FlawKind::kJitter;
  archive.Value(flaw.amount, 0,
                late                           ? Flaw::kLongestLag * anatomy.ticks
                : flaw.kind == FlawKind::kDrop ? 1
                                               : limits::kSpikesPerFrame);
  archive.Value(flaw.whole_frames);
  archive.Value(flaw.centres);
  archive.List(flaw.destinations, channels, [&](int& channel) { archive.Value(channel); });
  std::vector<int> sorted = flaw.destinations;
  std::ranges::sort(sorted);
  archive.Require(!flaw.channels.empty() &&
                  (flaw.kind == FlawKind::kPermute ? sorted == flaw.channels : sorted.empty()));
}

/// Writes the channels as ports, or ranges within them. A port without a name gives bare numbers.
std::vector<std::string> RangesOf(std::span<const int> channels, const Ports& ports) {
  std::vector<std::string> items;
  auto channel = channels.begin();
  int start = 0;
  for (const Port& port : ports) {
    while (channel != channels.end() && *channel < start + port.size) {
      const int first = *channel - start;
      int last = first;
      while (++channel != channels.end() && *channel - start == last + 1 && last + 1 < port.size)
        ++last;
      std::string range = first == last ? std::to_string(first) : fmt::format("{}-{}", first, last);
      if (!port.name.empty()) range = fmt::format("{}/{}", port.name, range);
      items.push_back(last - first + 1 == port.size ? port.name : range);
    }
    start += port.size;
  }
  return items;
}

}  // namespace

std::vector<int> ChannelRange(int first, int count) {
  std::vector<int> channels(count);
  std::iota(channels.begin(), channels.end(), first);
  return channels;
}

Flaw PermutationOf(Line line, std::span<const int> wires) {
  Flaw flaw{.kind = FlawKind::kPermute, .line = line};
  for (int channel = 0; channel < std::ssize(wires); ++channel) {
    if (wires[channel] == channel) continue;
    flaw.channels.push_back(channel);
    flaw.destinations.push_back(wires[channel]);
  }
  return flaw;
}

std::vector<int> WiresOf(const Explanation& explanation, Line line, int channels) {
  std::vector<int> wires = ChannelRange(0, channels);
  const auto flaw = std::ranges::find_if(explanation, [&](const Flaw& each) {
    return each.kind == FlawKind::kPermute && each.line == line;
  });
  for (std::size_t i = 0; flaw != explanation.end() && i < flaw->channels.size(); ++i)
    wires[flaw->channels[i]] = flaw->destinations[i];
  return wires;
}

bool RewardsAreDead(const Explanation& explanation) {
  return std::ranges::count(explanation, Line::kReward, &Flaw::line) > 0;
}

double LossIn(const Explanation& explanation) {
  double loss = 0;
  for (const Flaw& flaw : explanation) {
    if (flaw.line != Line::kActuator) continue;
    if (flaw.kind == FlawKind::kDead) loss = 1;
    if (flaw.kind == FlawKind::kDrop) loss = std::max(loss, flaw.amount);
  }
  return loss;
}

bool AreAlike(const Flaw& a, const Flaw& b) {
  if (a.kind != b.kind || a.line != b.line) return false;
  if (a.kind == FlawKind::kPermute) return a == b;
  std::vector<int> shared;
  std::ranges::set_intersection(a.channels, b.channels, std::back_inserter(shared));
  const auto [weaker, stronger] = std::minmax({StrengthOf(a), StrengthOf(b)});
  return 3 * shared.size() >= 2 * std::max(a.channels.size(), b.channels.size()) &&
         stronger <= (a.kind == FlawKind::kDelay ? 1.3 : 1.8) * weaker;
}

Explanation Without(const Explanation& from, const Explanation& others) {
  Explanation rest = from;
  std::erase_if(rest, [&](const Flaw& flaw) {
    return std::ranges::any_of(others, [&](const Flaw& other) { return AreAlike(flaw, other); });
  });
  return rest;
}

bool AreAlike(const Explanation& a, const Explanation& b) {
  return Without(a, b).empty() && Without(b, a).empty();
}

std::string NameOf(FlawKind kind) {
  constexpr std::array kNames = {"dead",  "stuck",  "drop",    "noise",
                                 "delay", "jitter", "permute", "gain"};
  return kNames[static_cast<int>(kind)];
}

std::string TargetOf(const Flaw& flaw, const Wiring& wiring) {
  std::string line(NameOf(flaw.line));
  if (flaw.line != Line::kSensor && flaw.line != Line::kActuator) return line;
  const Ports& ports = flaw.line == Line::kSensor ? wiring.sensors : wiring.actuators;
  if (std::ssize(flaw.channels) == ChannelCount(ports)) return line;

  std::string target = line + "/" + Join(RangesOf(flaw.channels, ports), ",");
  if (target.size() <= limits::kFindingTarget) return target;
  target = line + "/" + Join(RangesOf(flaw.channels, {{"", ChannelCount(ports)}}), ",");
  if (target.size() > limits::kFindingTarget)
    target.resize(target.rfind(',', limits::kFindingTarget));
  return target;
}

void Persist(Archive& archive, Explanation& explanation, const Anatomy& anatomy) {
  archive.List(explanation, kMostFlaws, [&](Flaw& flaw) { PersistFlaw(archive, flaw, anatomy); });
}

}  // namespace spikeloop::self_model
