// Spikes, and the frame that carries them from a body to its agent.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace spikeloop {

/// A count of ticks. A tick is 1 ms of network time.
using Ticks = std::int64_t;

struct Spike {
  std::int32_t tick = 0;     ///< Counted from the start of its frame.
  std::int32_t channel = 0;  ///< Always 0 on the reward, punishment and stimulation lines.
  float weight = 1;          ///< Other than 1 only on the reward and punishment lines.

  bool operator==(const Spike&) const = default;
};

/// Spikes in the order of their ticks. One channel may spike several times in one tick.
using Spikes = std::vector<Spike>;

/// The five kinds of spike traffic. The first four run from body to agent.
enum class Line { kSensor, kStimulation, kReward, kPunishment, kActuator };

constexpr std::array<std::string_view, 5> kLineNames = {"sensor", "stimulation", "reward",
                                                        "punishment", "actuator"};
constexpr std::array<Line, 4> kFrameLines = {Line::kSensor, Line::kStimulation, Line::kReward,
                                             Line::kPunishment};

constexpr std::string_view NameOf(Line line) { return kLineNames[static_cast<int>(line)]; }
constexpr bool IsWeighted(Line line) { return line == Line::kReward || line == Line::kPunishment; }

enum class EpisodeEnd { kNone, kTerminated, kTruncated };

/// What a body sends in one control period.
struct Frame {
  Spikes sensors;
  Spikes stimulation;
  Spikes rewards;
  Spikes punishments;
  /// Whether the last actuator spikes ended an episode. If so, `sensors` show the next one.
  EpisodeEnd end = EpisodeEnd::kNone;

  /// `line` is one of kFrameLines.
  Spikes& operator[](Line line) { return this->*kMembers[static_cast<int>(line)]; }
  const Spikes& operator[](Line line) const { return this->*kMembers[static_cast<int>(line)]; }

  /// Empties the frame and keeps its memory.
  void Clear() {
    for (Line line : kFrameLines) (*this)[line].clear();
    end = EpisodeEnd::kNone;
  }

  bool operator==(const Frame&) const = default;

 private:
  static constexpr std::array<Spikes Frame::*, 4> kMembers = {&Frame::sensors, &Frame::stimulation,
                                                              &Frame::rewards, &Frame::punishments};
};

/// Removes the spikes before `end` from the front of `spikes`, and returns them.
inline std::span<const Spike> TakeBefore(std::span<const Spike>& spikes, int end) {
  std::size_t count = spikes.size();
  if (count > 0 && spikes.back().tick >= end) {
    count = 0;
    while (spikes[count].tick < end) ++count;
  }
  return std::exchange(spikes, spikes.subspan(count)).first(count);
}

/// Whether the spikes are in order, at ticks from `begin` up to `end`, and on channels that exist.
inline bool AreWithin(std::span<const Spike> spikes, int begin, int end, int channels) {
  bool sound = true;
  for (const Spike& spike : spikes) {
    sound &= spike.tick >= std::exchange(begin, spike.tick);
    sound &= static_cast<unsigned>(spike.channel) < static_cast<unsigned>(channels);
  }
  return sound && (spikes.empty() || begin < end);
}

/// Orders spikes by tick, keeping the order within a tick. Allocates nothing for short lists.
void SortByTick(Spikes& spikes);

/// Throws UserError unless the spikes are in order, and each is on a channel and tick that exist
/// and has a weight that `line` allows.
void CheckSpikes(std::span<const Spike> spikes, Line line, int channels, int ticks);

/// CheckSpikes for each of a frame's lines.
void CheckFrame(const Frame& frame, int sensors, int ticks);

}  // namespace spikeloop
