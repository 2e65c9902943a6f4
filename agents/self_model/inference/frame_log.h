// The newest frames as they really came, with the spikes that the agent sent in answer.
#pragma once

#include <deque>

#include "spikeloop/agents/self_model/model/step.h"

namespace spikeloop::self_model {

struct LoggedFrame {
  Spikes sensors;
  Outcome outcome;
  bool after_gap = false;  ///< Whether the agent missed the frames just before it.
  Spikes sent;
};

/// Frames are numbered from 0, in the order in which they were added.
class FrameLog {
 public:
  /// The log can hold at most this many frames.
  static constexpr int kMostFrames = 1024;

  std::int64_t first() const { return first_; }
  /// The number of the next frame.
  std::int64_t end() const { return first_ + std::ssize(frames_); }
  /// A frame that the log does not hold has no spikes.
  const LoggedFrame& operator[](std::int64_t number) const {
    return number >= first_ && number < end() ? frames_[number - first_] : missing_;
  }
  /// The sensor and actuator spikes in all the frames.
  std::size_t spikes() const;

  /// Adds a frame, and drops the frames before the number `keep`.
  void Add(const Frame& frame, bool after_gap, std::int64_t keep);
  /// Notes the answer to the newest frame.
  void Answer(const Spikes& sent) { frames_.back().sent = sent; }

  void Persist(Archive& archive, const Anatomy& anatomy);

 private:
  std::int64_t first_ = 0;
  std::deque<LoggedFrame> frames_;
  LoggedFrame missing_{.after_gap = true};
};

/// Sets `counts` to the number of spikes on each of `channels` channels.
void CountSpikes(const Spikes& spikes, int channels, std::vector<int>& counts);

}  // namespace spikeloop::self_model
