#include "spikeloop/envs/grid/grid_picture.h"

namespace spikeloop {
namespace {

/// Draws `length` cells of one sign, from `cell` to the right.
void DrawSigns(const GridMap& map, GridCell cell, int length, bool doors_shut,
               std::vector<Shape>& shapes) {
  const auto paint = [&](std::uint32_t color) -> Shape& {
    // Neighbours overlap a little, so that no seam shows between them.
    return shapes.emplace_back(Shape{Shape::Kind::kRectangle, cell.x + length / 2.0, cell.y + 0.5,
                                     length + 0.04, 1.04, 0, color});
  };
  switch (map.At(cell)) {
    case GridMap::kWall:
      paint(0x6b7480);
      break;
    case GridMap::kHazard:
      paint(0xd9534f);
      break;
    case GridMap::kStart:
      paint(0xd9e3ee);
      break;
    case GridMap::kFood:
      paint(0xd5e8d2);
      break;
    case GridMap::kDoor:
    case GridMap::kOppositeDoor:
      paint(map.Blocks(cell, doors_shut) ? 0xa8651c : 0xf3ddb5).targets = {"body/doors_shut"};
      break;
    case GridMap::kFree:
      break;
  }
}

}  // namespace

std::vector<Shape> DrawGrid(const GridMap& map, bool doors_shut, GridCell agent, GridCell food) {
  using enum Shape::Kind;
  const double width = map.width();
  const double height = map.height();
  std::vector<Shape> shapes = {{kRectangle, width / 2, height / 2, width, height, 0, 0xf4f1ea}};
  for (int line = 1; line < std::max(map.width(), map.height()); ++line) {
    const double at = line;
    if (at < width) shapes.push_back({kRectangle, at, height / 2, 0.03, height, 0, 0xd5d0c4});
    if (at < height) shapes.push_back({kRectangle, width / 2, at, width, 0.03, 0, 0xd5d0c4});
  }
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0, length = 1; x < map.width(); x += std::exchange(length, 1)) {
      while (x + length < map.width() && map.At({x + length, y}) == map.At({x, y})) ++length;
      DrawSigns(map, {x, y}, length, doors_shut, shapes);
    }
  }
  shapes.push_back({kEllipse, food.x + 0.5, food.y + 0.5, 0.4, 0.4, 0, 0x2e9e5b});
  shapes.push_back({kEllipse, agent.x + 0.5, agent.y + 0.5, 0.7, 0.7, 0, 0x22303c});
  return shapes;
}

}  // namespace spikeloop
