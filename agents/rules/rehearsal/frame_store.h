// The frames that the agent remembers, oldest first.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "spikeloop/agents/rules/rehearsal/motor.h"
#include "spikeloop/core/random.h"

namespace spikeloop::rehearsal {

/// How fast one sensor channel fired in one frame.
class Sensation {
 public:
  /// The rate of one spike a tick. The highest that can be told is about four times as much.
  static constexpr int kFullRate = 4000;

  Sensation() = default;
  Sensation(int synapse, int spikes, int ticks)
      : bits_(static_cast<std::uint32_t>(synapse) << kRateBits |
              static_cast<std::uint32_t>(
                  std::min<std::int64_t>(std::int64_t{spikes} * kFullRate / ticks, kRateMask))) {}

  int synapse() const { return static_cast<int>(bits_ >> kRateBits); }
  int rate() const { return static_cast<int>(bits_ & kRateMask); }

  void Persist(Archive& archive) { archive.Value(bits_); }

 private:
  static constexpr int kRateBits = 14;
  static constexpr std::uint32_t kRateMask = (1U << kRateBits) - 1;

  std::uint32_t bits_ = 0;
};

/// What the agent sensed in a frame, and what it did then.
struct Moment {
  std::span<const Sensation> sensations;
  std::span<const Option> options;
};

/// What followed a moment.
struct Outcome {
  /// A larger reward or cost counts as this much.
  static constexpr float kLargestReward = 1e8F;

  float reward = 0;  ///< Rewards minus the cost of punishments.
  EpisodeEnd end = EpisodeEnd::kNone;
  bool seen = true;  ///< Nothing is learned from an outcome that the agent missed.
};

class FrameStore {
 public:
  /// A frame's priority is its last squared error, in units of the usual one, up to this limit.
  static constexpr float kHighestPriority = 100;
  static constexpr int kMostCandidates = 64;

  /// A run of frames that was drawn.
  struct Run {
    int first = 0;
    float weight = 1;  ///< It is lower for a run that was preferred, to undo part of that bias.
  };

  FrameStore() = default;
  /// Makes an empty store for a body with this many choices.
  explicit FrameStore(int choices) : choices_(choices) {}

  int size() const { return static_cast<int>(outcomes_.size()); }
  Moment moment(int frame) const {
    return {std::span(sensations_).subspan(starts_[frame], starts_[frame + 1] - starts_[frame]),
            std::span(options_).subspan(static_cast<std::size_t>(frame) * choices_, choices_)};
  }
  const Outcome& outcome(int frame) const { return outcomes_[frame]; }
  /// The space that the frames take, in memory and in a checkpoint.
  std::size_t bytes() const;

  /// Whether the newest frame still waits for its outcome.
  bool open() const { return open_; }
  /// Appends a frame, whose outcome Close must give before the next.
  void Open(const Moment& moment);
  void Close(const Outcome& outcome);
  /// Says that the next frame will not follow from the newest. Its outcome then stays unseen.
  void Interrupt() {
    if (open_) Close({.end = EpisodeEnd::kTruncated, .seen = false});
  }
  /// Drops this many of the newest frames, or all if there are fewer, and then calls Interrupt.
  void DropNewest(int frames);
  /// Drops the oldest frames if there are too many, but keeps at least `fewest`.
  void Trim(int most_frames, std::size_t most_bytes, int fewest);

  /// Draws a run of `length` closed frames that another frame follows. Recent frames are preferred,
  /// and among the `candidates` those of high priority. The store must have `length` + 1 frames.
  Run Draw(int length, int candidates, Random& random) const;
  void SetPriority(int frame, float priority) { priorities_[frame] = priority; }

  /// A restored frame must fit the `choices` and the number of sensor `synapses`.
  void Persist(Archive& archive, std::span<const Choice> choices, int synapses);

 private:
  int choices_ = 0;
  bool open_ = false;
  std::vector<std::uint32_t> starts_ = {0};  ///< Where each frame's sensations start, and the end.
  std::vector<Sensation> sensations_;
  std::vector<Option> options_;
  std::vector<Outcome> outcomes_;
  std::vector<float> priorities_;
};

}  // namespace spikeloop::rehearsal
