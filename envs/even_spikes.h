// Turns counts of spikes into a frame in which each channel fires at even intervals.
#pragma once

#include <vector>

#include "spikeloop/core/spike.h"

namespace spikeloop {

class EvenSpikes {
 public:
  /// `channels` is the number of channels for which to reserve room.
  EvenSpikes(int ticks, std::size_t channels) : ticks_(ticks) { active_.reserve(channels); }

  /// Lets a channel send `count` spikes, which is at most one for each tick.
  void Add(int channel, int count) {
    if (count <= 0) return;
    active_.push_back({channel, count, ticks_ / 2});
    total_ += count;
  }
  /// Codes a value by its `place` from −1 to 1. The `channels` from `first` on prefer evenly spaced
  /// places, and the two nearest share one spike for each tick.
  void AddPlace(int first, int channels, double place);

  /// Overwrites `spikes`. Call it only once.
  void Write(Spikes& spikes);

 private:
  struct Active {
    int channel;
    int count;
    int charge;
  };

  int ticks_;
  std::vector<Active> active_;
  std::size_t total_ = 0;
};

}  // namespace spikeloop
