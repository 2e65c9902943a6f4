// Counts of how a body's sensor ports fire. Unlike where their spikes fall, how many spikes there
// are seldom depends on what the agent does.
#pragma once

#include <algorithm>
#include <cmath>

#include "spikeloop/agents/self_model/model/step.h"

namespace spikeloop::self_model {

/// The mean and variance of a series of numbers.
struct Moments {
  double count = 0;
  double mean = 0;
  double variance = 0;

  /// Adds a number. Past `memory` numbers, the old ones fade.
  void Add(double value, double memory = 1e18) {
    count = std::min(count + 1, memory);
    const double deviation = value - mean;
    mean += deviation / count;
    variance += (deviation * (value - mean) - variance) / count;
    // What fades for long enough would turn subnormal, and slow.
    if (variance < 1e-30) variance = 0;
    if (std::abs(mean) < 1e-30) mean = 0;
  }
  void Persist(Archive& archive);
};

struct PortCensus {
  Moments total;     ///< The port's spikes in a frame.
  Moments loudness;  ///< The same, in the frames that have any.
  Moments stray;     ///< Its spikes outside its two busiest channels.
  double mixed = 0;  ///< The frames in which several of its channels fired.
  /// The frames in which its busiest channel fired as often as in the frame before.
  double repeats = 0;

  /// Whether the number of its spikes varies no more than by chance, and so tells of faults.
  bool steady() const { return total.mean >= 0.5 && total.variance <= 1.15 * total.mean; }
  /// Whether its spikes come by chance, and not in a fixed number.
  bool random() const { return loudness.variance > 0.1 * loudness.mean; }
  /// Whether it fires on one channel at a time.
  bool one_hot() const { return mixed <= 0.05 * loudness.count; }
};

class Census {
 public:
  explicit Census(const Anatomy& anatomy)
      : ports_(anatomy.ports.size()), active_(anatomy.sensors), last_(anatomy.sensors) {}

  double frames() const { return ports_.front().total.count; }
  const PortCensus& port(std::size_t index) const { return ports_[index]; }
  /// The share of the frames in which a channel fired.
  double ActivityOf(int channel) const { return active_[channel] / std::max(frames(), 1.0); }

  /// Returns how many times as telling the frames are as their surprisal says. A port that shares
  /// its spikes exactly among several channels tells more than the one spike that it counts as,
  /// and this shows in a small `usual` surprisal.
  double SharpnessAt(double usual) const;

  /// Adds a frame, given the number of spikes on each sensor channel.
  void Add(const Anatomy& anatomy, std::span<const int> counts);
  void Persist(Archive& archive);

 private:
  std::vector<PortCensus> ports_;
  std::vector<double> active_;
  std::vector<int> last_;
};

}  // namespace spikeloop::self_model
