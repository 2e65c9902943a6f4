// The grid world of the thesis, §4.4, in which an agent walks to a resource and eats it.
//
// The agent and one resource stand on N×N cells with walls around them. Cell 0 is at the bottom
// left, and cell N is above it.
//
// Sensors: agent/CELL and resource/CELL fire while the agent or the resource is on that cell.
//
// Actuators: left, right, up and down. An actuator is on if it got any spike in the frame. The
// agent may move along both axes at once.
//
// Reward: one spike for stepping onto the resource, which then appears on another cell. That ends
// an episode, and the agent stays where it is.
//
// Punishment: one spike if left and right, or up and down, are on together, in which case the agent
// does not move. Otherwise there is one for a move into a wall, which stops at the wall.
//
// Stimulation: its rate grows with the time since the agent last ate, for up to `hunger_ticks`.
//
// Score: the frames that a perfect agent without faults would have needed for the resources eaten,
// divided by the frames spent.
//
// With a `map`, the grid is a maze, and each episode begins at one of its starts. A hazard gives a
// punishment and ends the episode. docs/guide/bodies.md describes mazes, and their other sensors.
#pragma once

#include <array>

#include "spikeloop/envs/body.h"
#include "spikeloop/envs/grid/grid_map.h"
#include "spikeloop/envs/sensor_code.h"

namespace spikeloop {

/// docs/reference/settings.md describes each setting, with its unit and range.
struct GridSettings {
  enum class Senses { kPosition, kSurroundings };

  int size = 3;
  int frame_ticks = 20;
  int hunger_ticks = 1000;
  int left_step = 1;
  int right_step = 1;
  int up_step = 1;
  int down_step = 1;
  SensorCode code;
  std::string map = {};
  Senses senses = Senses::kPosition;
  bool cue = false;
  bool doors_shut = false;

  void Declare(Fields& fields);
  static constexpr auto BoundMembers() {
    using S = GridSettings;
    return std::tuple(&S::size, &S::frame_ticks, &S::hunger_ticks, &S::left_step, &S::right_step,
                      &S::up_step, &S::down_step, &S::code);
  }
};

class Grid final : public Body {
 public:
  Grid(const GridSettings& settings, Random random);

  BodyDescription Describe() const override;
  Fields settings() override { return Fields(&settings_); }
  void Step(std::span<const Spike> actuators, Frame& frame) override;
  std::span<const Tally> metrics() const override { return metrics_; }
  std::vector<Shape> Draw() const override;
  void Persist(Archive& archive) override;

 private:
  bool is_maze() const { return !settings_.map.empty(); }
  /// Returns whether the move is punished.
  bool Move(std::span<const Spike> actuators);
  void EndEpisode(Frame& frame);
  void StartEpisode();
  /// The frames in which a perfect agent would have reached the resource.
  int FramesNeeded() const;
  void Sense(Frame& frame);

  GridSettings settings_;
  GridMap map_;
  Random placing_;
  Random firing_;
  GridCell agent_;
  GridCell resource_;
  int frames_needed_ = 0;  ///< Without a map, FramesNeeded is known when the episode starts.
  GridCell start_;         ///< Where the agent began this episode of a maze.
  std::int64_t episode_frames_ = 0;
  Ticks now_ = 0;
  Ticks last_meal_ = 0;
  std::vector<Tally> metrics_;
};

}  // namespace spikeloop
