// What becomes of the agent's actuator spikes on their way to the body, if an explanation is true.
#pragma once

#include "spikeloop/agents/self_model/inference/flaw.h"
#include "spikeloop/agents/self_model/inference/frame_log.h"
#include "spikeloop/core/random.h"

namespace spikeloop::self_model {

class ActuatorPath {
 public:
  /// The flaws of one of the body's channels.
  struct Channel {
    double gain = 1;   ///< The chance that a single spike arrives.
    double lapse = 0;  ///< The chance that a frame's spikes are all lost.
    double noise = 0;  ///< [spikes per frame]
    bool stuck = false;
    int delay = 0;   ///< [ticks]
    int jitter = 0;  ///< [ticks]
  };

  ActuatorPath(const Anatomy& anatomy, const Explanation& explanation);

  /// Returns the channel of the body at which the spikes that are sent on `sent` arrive.
  int DestinationOf(int sent) const { return wires_[sent]; }
  const Channel& channel(int index) const { return channels_[index]; }
  /// Whether chance plays no part.
  bool certain() const { return certain_; }
  /// [frames] No spike arrives with a shorter delay.
  int least_lag() const { return least_lag_; }

  /// Works out what may have reached the body to cause the frame of this number. Draw then gives
  /// one possibility each time that it is called.
  void Aim(const FrameLog& log, std::int64_t frame);
  /// Does the same for spikes that are sent in one frame, after a time without any.
  void Aim(const Spikes& sent);
  /// Returns whether a fault has dropped a whole frame's spikes.
  bool Draw(Random& random, Entries& cause) const;

 private:
  /// The distribution of the number of spikes that reach one channel.
  struct Arrivals {
    double mean = 0;
    double variance = 0;
    double none = 1;  ///< The chance of 0.
  };

  /// A port whose channels are the options of one choice, and whose spikes may all get lost.
  struct LossyChoice {
    int first = 0;
    int size = 0;
  };

  void Begin();
  void Add(const Spikes& sent, int age);

  int ticks_;
  std::vector<int> wires_;
  std::vector<Channel> channels_;
  std::vector<LossyChoice> choices_;
  bool centres_ = false;
  bool certain_ = true;
  int least_lag_ = 0;
  int most_lag_ = 0;
  std::vector<Arrivals> arrivals_;
};

}  // namespace spikeloop::self_model
