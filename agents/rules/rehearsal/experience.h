// Running counts of what the agent has met. They set the scale of its inputs and bonuses, and say
// which sensors and actions are still new to it, and which sensors have come before rewards.
#pragma once

#include <cstdint>
#include <vector>

#include "spikeloop/agents/rules/rehearsal/network/inputs.h"

namespace spikeloop::rehearsal {

class Experience {
 public:
  /// Stands in for the size of the rewards until there has been one. Its value has no effect, as
  /// long as real rewards are far larger.
  static constexpr double kNoReward = 1e-9;

  /// Starts the counts of frames and rewards anew, for a body with other channels.
  void Renew();
  /// Makes room for this many sensor synapses, and for the options of these choices. With `forget`,
  /// no option has been tried yet.
  void Fit(int synapses, std::span<const Choice> choices, bool forget);

  /// Notes the outcome of the store's newest frame.
  void NoteOutcome(const FrameStore& store);
  void NoteSensations(std::span<const Sensation> sensations);
  void NoteOptions(const InputCode& code, const Moment& moment);

  /// The frames since Renew, and the episodes that have terminated in them.
  double frames() const { return frames_; }
  double terminations() const { return terminations_; }
  bool rewarded() const { return rewards_ > 0; }
  /// Returns E / (E + `half`), where E is the sum of the sizes of all rewards and costs so far, in
  /// units of the largest.
  double Maturity(double half) const { return total_ / (total_ + half * largest_reward_); }
  /// The root mean square, and the largest size, of Outcome::reward.
  double usual_reward() const { return usual_reward_; }
  double largest_reward() const { return largest_reward_; }
  /// The highest Sensation::rate so far, but at most the full rate.
  int highest_rate() const { return highest_rate_ > 0 ? highest_rate_ : Sensation::kFullRate; }

  /// Returns the mean of n^(−3/4) over the active sensors, weighted by their rates. n is one more
  /// than the number of frames at the full rate that a sensor's spikes so far would fill.
  float Novelty(std::span<const Sensation> sensations) const;
  /// Returns the mean of √(a · b) over the pairs of active sensors, weighted by their rates. a and
  /// b are the rewards per frame that have followed the two. A sensor paired with itself counts as
  /// 0, so the agent gains little by holding on to one. It fades as rewards cease to be rare.
  float Lure(std::span<const Sensation> sensations) const;
  /// Sets `untried`, for each option of each choice in turn, to the mean of n^(−3) over the active
  /// sensors. n is one more than how often the option was taken while the sensor was active.
  void Untried(std::span<const Sensation> sensations, std::vector<float>& untried) const;

  void Persist(Archive& archive, int synapses, std::span<const Choice> choices);

 private:
  /// Shares a reward among the sensors of the frames that led to the store's newest.
  void CreditSensors(const FrameStore& store, float reward);
  std::size_t FirstTry(Sensation sensation) const;

  double frames_ = 0;
  double terminations_ = 0;
  double rewards_ = 0;  ///< The frames with a positive reward.
  double total_ = 0;    ///< The sum of the sizes of Outcome::reward.
  double usual_reward_ = kNoReward;
  double largest_reward_ = kNoReward;
  int highest_rate_ = 0;

  std::vector<float> visits_;     ///< The n of Novelty, for each sensor synapse.
  std::vector<float> novelties_;  ///< n^(−3/4) for each.
  std::vector<float> credits_;    ///< The reward that each has been credited with.
  std::size_t options_ = 0;       ///< Summed over the choices.
  std::vector<float> tries_;      ///< The n of Untried, as [sensor synapse][option].
};

}  // namespace spikeloop::rehearsal
