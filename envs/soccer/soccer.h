// The soccer robot of the thesis, §4.5: a Mirosot robot, 75 mm square, on a 1.5 × 1.3 m field.
//
// An episode starts with robot and ball at random, at least 0.2 m apart.
//
// Sensors      ball/0-15: its direction, anticlockwise from straight ahead. wall/0-3: contact with
//              the west, east, south and north walls. left_wheel/0-10 and right_wheel/0-10: true
//              speed, from −1 to 1 m/s. heading/0-15: anticlockwise from east.
// Actuators    left_faster, left_slower, right_faster, right_slower (+L, −L, +R, −R). Each spike
//              changes that wheel's target by 0.1 m/s, up to ±1 m/s.
// Reward       for touching the ball, which terminates the episode.
// Punishment   when the episode is cut off after 4 s; optionally also for meeting a wall.
// Stimulation  rises through the episode.
// Score        the share of episodes that end on the ball.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "spikeloop/envs/body.h"
#include "spikeloop/envs/sensor_code.h"
#include "spikeloop/envs/soccer/pitch.h"

namespace spikeloop {

struct SoccerSettings {
  int frame_ticks = 10;
  double tick_seconds = 0.004;
  double episode_seconds = 4;
  double wall_punishment = 0;
  double mass = 0.5;
  double traction = 6;
  double left_strength = 1;
  double right_strength = 1;
  SensorCode code;

  void Declare(Fields& fields);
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
  void Sense(Frame& frame);
  double frame_seconds() const { return settings_.frame_ticks * settings_.tick_seconds; }

  SoccerSettings settings_;
  std::size_t episode_frames_;
  Random placing_;
  Random firing_;
  Ticks now_ = 0;
  std::array<int, 2> targets_{};  ///< [0.1 m/s]
  std::array<Tally, 3> metrics_{};

  // Poses and velocities are not all of Box2D's state. So each episode gets a new world, and a
  // restored one is rebuilt from where it began and what has driven it since.
  Random episode_start_;
  std::vector<Drive> episode_drives_;
  std::optional<Pitch> pitch_;
};

}  // namespace spikeloop
