// What the spikes that arrived say about the body's sensors, if an explanation is true.
#pragma once

#include "spikeloop/agents/self_model/inference/flaw.h"
#include "spikeloop/agents/self_model/inference/frame_log.h"
#include "spikeloop/agents/self_model/model/body_model.h"

namespace spikeloop::self_model {

class SensorPath {
 public:
  SensorPath(const Anatomy& anatomy, const Explanation& explanation);

  /// Returns the channel of the body from which the spikes that arrive on `arrived` come.
  int SourceOf(int arrived) const { return sources_[arrived]; }
  /// Whether the port's spikes arrive late, or in other numbers than the body sent.
  bool Distorts(int port) const { return ports_[port].counted || ports_[port].delay > 0; }
  /// Whether a channel of the body is dead or stuck, and so says nothing.
  bool Blinds(int channel) const { return gains_[channel] == 0; }
  /// Whether the spikes that arrive tell exactly what the body sent.
  bool certain() const { return certain_; }
  /// [frames] All the spikes of a frame have arrived this much later.
  int lag() const { return lag_; }

  /// Collects the spikes of the body's frame of this number, as far as they have arrived.
  void Gather(const BodyModel& model, const FrameLog& log, std::int64_t frame);
  /// The spikes that Gather found on each of the body's channels.
  std::span<const int> counts() const { return counts_; }

  /// Combines the gathered spikes with the chances that were predicted for the slots. It sets
  /// `shares` to the likely share of each slot, and returns the surprisal at the spikes. `percept`
  /// becomes one possibility if there is a `random`, and otherwise the likely shares.
  float Weigh(const BodyModel& model, const Prediction& prediction, Random* random,
              std::span<float> shares, Entries& percept) const;

 private:
  struct PortFlaws {
    int delay = 0;         ///< [ticks]
    double lapse = 0;      ///< The chance that a frame's spikes are all lost.
    bool counted = false;  ///< Whether a flaw changes the number of its spikes.
    float exposure = 1;    ///< The share of the gathered frame whose spikes have arrived.

    bool plain() const { return !counted && exposure == 1; }
  };

  void RateChannels(const BodyModel& model, int port);
  void EstimateShares(const BodyModel& model, int port, std::span<const float> chances,
                      std::span<float> shares) const;

  // The channels are numbered as the body sends them, except for the indices of `sources_`.
  std::vector<int> sources_;
  std::vector<float> gains_;
  std::vector<float> noises_;  ///< [spikes per frame]
  std::vector<PortFlaws> ports_;
  bool certain_ = true;
  int least_lag_ = 0;
  int lag_ = 0;

  std::vector<int> counts_;
  /// For a port that fires on one channel at a time, how well each slot explains the counts.
  std::vector<float> likelihoods_;
};

}  // namespace spikeloop::self_model
