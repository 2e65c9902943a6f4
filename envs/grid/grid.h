// The grid world of the thesis, §4.4.
//
// An agent and one resource stand on N×N cells, with walls around. Cell 0 is at the bottom left,
// and cell N is above it.
//
// Sensors      agent/CELL and resource/CELL fire while that cell is occupied.
// Actuators    left, right, up, down. One is on if it got any spike in the frame. Both axes may
//              move at once.
// Reward       for stepping onto the resource, which then appears on another cell. That ends an
//              episode; the agent stays where it is.
// Punishment   one for left with right, or up with down: the agent then stays put. Otherwise one
//              for a move into a wall, which stops at the wall.
// Stimulation  grows with hunger, which eating clears.
// Score        the frames that a perfect, healthy agent would have needed for the resources eaten,
//              over the frames spent.
#pragma once

#include <array>

#include "spikeloop/envs/body.h"
#include "spikeloop/envs/sensor_code.h"

namespace spikeloop {

struct GridSettings {
  int size = 3;
  int frame_ticks = 20;
  int hunger_ticks = 1000;
  int left_step = 1;
  int right_step = 1;
  int up_step = 1;
  int down_step = 1;
  SensorCode code;

  void Declare(Fields& fields);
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
  struct Cell {
    int x = 0;
    int y = 0;

    bool operator==(const Cell&) const = default;
  };

  /// Returns whether the move is punished.
  bool Move(std::span<const Spike> actuators);
  void PlaceResource();
  Cell CellAt(int index) const { return {index % settings_.size, index / settings_.size}; }
  int IndexOf(Cell cell) const { return cell.y * settings_.size + cell.x; }

  GridSettings settings_;
  Random placing_;
  Random firing_;
  Cell agent_;
  Cell resource_;
  int frames_needed_ = 0;  ///< By a perfect agent, for the present resource.
  Ticks now_ = 0;
  Ticks last_meal_ = 0;
  std::array<Tally, 3> metrics_{};
};

}  // namespace spikeloop
