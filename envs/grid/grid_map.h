// The layout of a grid: its walls, hazards and doors, and the places for the start and the food.
#pragma once

#include <string_view>
#include <vector>

namespace spikeloop {

/// x counts from the left, and y from the bottom.
struct GridCell {
  int x = 0;
  int y = 0;

  bool operator==(const GridCell&) const = default;
};

class GridMap {
 public:
  static constexpr int kLongestSide = 100;
  static constexpr int kNoWay = -1;

  /// The signs in which a map is written.
  enum Sign : char {
    kFree = '.',
    kWall = '#',
    kStart = 'S',
    kFood = 'F',
    kHazard = 'X',
    kDoor = 'D',          ///< It is a wall while the doors are shut.
    kOppositeDoor = 'O',  ///< It is a wall while the other doors are open.
  };

  /// Where a move has ended, and whether a wall has cut it short.
  struct Arrival {
    GridCell cell;
    bool bumped = false;
  };

  /// Makes a free square, which has no starts() and no foods().
  explicit GridMap(int side) : width_(side), height_(side) {}
  /// Reads rows of signs, from the top down. They end at a line end or a slash. With `decoys`,
  /// every place for food ends a path, as a hazard does. Throws KeyError, with the row and column.
  GridMap(std::string_view text, bool decoys);

  int width() const { return width_; }
  int height() const { return height_; }
  int cells() const { return width_ * height_; }
  int IndexOf(GridCell cell) const { return cell.y * width_ + cell.x; }
  GridCell CellAt(int index) const { return {index % width_, index / width_}; }
  /// Everything outside the map is a wall.
  Sign At(GridCell cell) const;
  bool Blocks(GridCell cell, bool doors_shut) const;
  bool EndsPath(GridCell cell) const {
    return At(cell) == kHazard || (decoys_ && At(cell) == kFood);
  }

  /// The cells with that sign, or else all the free ones, in the order of reading.
  const std::vector<GridCell>& starts() const { return starts_; }
  const std::vector<GridCell>& foods() const { return foods_; }

  /// Moves by `dx` and `dy`, one cell at a time. A diagonal move cuts no corner: if any of its
  /// three cells is blocked, it goes on along one axis, and along x if both are free.
  Arrival Walk(GridCell from, int dx, int dy, bool doors_shut) const;
  /// Returns the fewest moves of one cell that lead to each cell, by its index, or kNoWay.
  std::vector<int> Distances(GridCell from, bool doors_shut) const;
  /// Throws KeyError unless every food can be reached from every start.
  void CheckWays(bool doors_shut) const;

 private:
  std::vector<GridCell> Find(Sign sign) const;

  int width_ = 0;
  int height_ = 0;
  bool decoys_ = false;
  std::vector<Sign> signs_;  ///< By the cell's index. It is empty for a free square.
  std::vector<GridCell> starts_;
  std::vector<GridCell> foods_;
};

}  // namespace spikeloop
