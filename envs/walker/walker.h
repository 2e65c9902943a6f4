// A robot with four legs, seen from the side, which has to walk forward. Each leg has a hip and a
// knee. An episode starts with the robot standing, and its joints a little off their rests.
//
// Sensors: JOINT_angle and JOINT_speed for each joint, and tilt and tilt_speed for the torso, each
// code a value by the place of their spikes. LEG_foot/0 fires while that foot is in the air, and
// LEG_foot/1 while it is on the ground.
//
// Actuators: JOINT/0 swings the segment below the joint backward, and JOINT/1 forward. The motor
// turns at a third of its top speed for each spike by which one leads, and otherwise holds still.
//
// Reward: a spike whose weight is the metres that the torso has moved forward in the frame.
//
// Punishment: the same for moving backward. There is also a spike of weight 1 for overturning,
// which terminates the episode. Otherwise the episode is truncated after `episode_seconds`.
//
// Score: the robot's speed, as a share of `reference_speed`.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "spikeloop/core/random.h"
#include "spikeloop/envs/body.h"
#include "spikeloop/envs/walker/skeleton.h"

namespace spikeloop {

/// docs/reference/settings.md describes each setting, with its unit and range.
struct WalkerSettings {
  int frame_ticks = 10;
  double tick_seconds = 0.004;
  double episode_seconds = 20;
  double reference_speed = 2;
  walker::Condition condition;

  void Declare(Fields& fields);
};

class Walker final : public Body {
 public:
  Walker(const WalkerSettings& settings, Random random);

  BodyDescription Describe() const override;
  Fields settings() override { return Fields(&settings_); }
  void Step(std::span<const Spike> actuators, Frame& frame) override;
  std::span<const Tally> metrics() const override { return metrics_; }
  std::vector<Shape> Draw() const override;
  void Persist(Archive& archive) override;

 private:
  /// All that acted on the robot in one frame.
  struct Moment {
    walker::Drives drives{};
    walker::Condition condition;
  };

  void StartEpisode(const walker::Condition& condition);
  /// Plays the episode's next frame, and moves `posture_`, `furthest_` and `credited_`.
  void Play(const Moment& moment);
  void Sense(const walker::Posture& posture, Frame& frame) const;
  double frame_seconds() const { return settings_.frame_ticks * settings_.tick_seconds; }

  WalkerSettings settings_;
  std::size_t episode_frames_;
  Random placing_;
  std::array<Tally, 3> metrics_{};

  // Box2D's state cannot be saved. Each episode therefore gets a new world, and restoring replays
  // the episode from its start.
  Random episode_start_;
  walker::Condition start_condition_;
  std::vector<Moment> moments_;
  std::optional<walker::Skeleton> skeleton_;
  walker::Posture posture_;  ///< That of the skeleton.
  double furthest_ = 0;      ///< [m] The furthest that the torso has come in this episode.
  /// [m] The score counts this. It follows `furthest_`, but no faster than the reference speed.
  double credited_ = 0;
};

}  // namespace spikeloop
