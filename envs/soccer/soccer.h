// The soccer robot of the thesis, §4.5. A two-wheeled Mirosot robot, 75 mm square, has to reach a
// ball on a field of 1.5 × 1.3 m. Each episode starts with the robot and the ball at random places,
// at least 0.2 m apart.
//
// Sensors: ball/0-15 give the ball's direction, anticlockwise from straight ahead. wall/0-3 report
// contact with the west, east, south and north walls. left_wheel/0-10 and right_wheel/0-10 give
// each wheel's true speed, from −1 to 1 m/s. heading/0-15 give the robot's heading, anticlockwise
// from east.
//
// Actuators: left_faster, left_slower, right_faster and right_slower (the thesis's +L, −L, +R and
// −R). Each spike changes that wheel's target speed by 0.1 m/s, up to ±1 m/s.
//
// Reward: one spike for touching the ball, which terminates the episode.
//
// Punishment: one spike when the episode is truncated after `episode_seconds`. If `wall_punishment`
// is above 0, meeting a wall gives a spike of that weight.
//
// Stimulation: its rate rises evenly through the episode.
//
// Score: the share of episodes that end on the ball.
//
// With the task `goal`, touching the ball only earns more time, and the episode terminates when the
// ball is in the goal. docs/guide/bodies.md describes that task's further sensors and rewards.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "spikeloop/envs/body.h"
#include "spikeloop/envs/sensor_code.h"
#include "spikeloop/envs/soccer/pitch.h"

namespace spikeloop {

/// docs/reference/settings.md describes each setting, with its unit and range.
struct SoccerSettings {
  enum class Task { kBall, kGoal };

  int frame_ticks = 10;
  double tick_seconds = 0.004;
  double episode_seconds = 4;
  double wall_punishment = 0;
  double mass = 0.5;
  double traction = 6;
  double left_strength = 1;
  double right_strength = 1;
  SensorCode code;
  Task task = Task::kBall;
  bool keeper = false;
  double goal_seconds = 8;
  double progress_reward = 1;

  void Declare(Fields& fields);
  static constexpr auto BoundMembers() {
    using S = SoccerSettings;
    return std::tuple(&S::frame_ticks, &S::tick_seconds, &S::episode_seconds, &S::wall_punishment,
                      &S::mass, &S::traction, &S::left_strength, &S::right_strength, &S::code);
  }
};

class Soccer final : public Body {
 public:
  Soccer(const SoccerSettings& settings, Random random);

  BodyDescription Describe() const override;
  Fields settings() override { return Fields(&settings_); }
  void Step(std::span<const Spike> actuators, Frame& frame) override;
  std::span<const Tally> metrics() const override { return metrics_; }
  std::vector<Shape> Draw() const override;
  void Persist(Archive& archive) override;

 private:
  void StartEpisode();
  void EndEpisode(Frame& frame);
  Drive Steer(std::span<const Spike> actuators);
  /// Plays the episode's next frame. Returns the metres by which the ball has come nearer to the
  /// goal than it has been before.
  double Play(const Drive& drive);
  void Sense(Frame& frame);
  bool has_goal() const { return settings_.task == SoccerSettings::Task::kGoal; }
  std::size_t FramesOf(double seconds) const;
  double frame_seconds() const { return settings_.frame_ticks * settings_.tick_seconds; }

  SoccerSettings settings_;
  Random placing_;
  Random firing_;
  Ticks now_ = 0;
  std::array<int, 2> targets_{};  ///< [0.1 m/s] The target speeds of the left and right wheels.
  std::vector<Tally> metrics_;

  // Box2D has more state than poses and velocities, and it cannot be saved. Each episode therefore
  // gets a new world, and restoring replays the episode's drives from its start.
  Random episode_start_;
  std::vector<Drive> episode_drives_;
  std::optional<Pitch> pitch_;
  std::size_t last_frame_ = 0;   ///< The episode is truncated when it has this many drives.
  std::size_t touch_frame_ = 0;  ///< The number of drives until the first touch, or 0 before it.
  double nearest_ = 0;           ///< [m] The ball's least distance from the goal so far.
};

}  // namespace spikeloop
