#include "spikeloop/envs/grid/grid_map.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

constexpr std::string_view kMapSigns = ".#SFXDO";

/// Both are counted from 0 here, and from 1 in the text.
std::string PlaceInMap(std::size_t row, std::size_t column) {
  return fmt::format("row {}, column {}", row + 1, column + 1);
}

std::vector<std::string_view> RowsOfMap(std::string_view text) {
  std::vector<std::string_view> rows;
  for (std::string_view line : Split(text, '\n')) {
    for (std::string_view row : Split(line, '/')) rows.push_back(row);
  }
  while (!rows.empty() && rows.back().empty()) rows.pop_back();
  rows.erase(rows.begin(), std::ranges::find_if_not(rows, &std::string_view::empty));
  if (rows.empty()) throw KeyError("map", "it has no rows");
  if (std::ssize(rows) > GridMap::kLongestSide || std::ssize(rows[0]) > GridMap::kLongestSide) {
    throw KeyError("map",
                   fmt::format("it has {} rows and {} columns, and the limit is {} of each",
                               rows.size(), rows[0].size(), GridMap::kLongestSide),
                   Refusal::kOverLimit);
  }
  return rows;
}

void CheckRow(std::string_view signs, std::size_t row, std::size_t width) {
  if (const std::size_t at = signs.find_first_not_of(kMapSigns); at != std::string_view::npos) {
    std::size_t end = at + 1;  // A character may have several bytes.
    while (end < signs.size() && (signs[end] & 0xc0) == 0x80) ++end;
    throw KeyError("map",
                   fmt::format("{}: unknown sign '{}'; use . for a free cell, # for a wall, S "
                               "for a start, F for food, X for a hazard, and D or O for a door",
                               PlaceInMap(row, at),
                               end > at + 1 ? Utf8(signs.substr(at, end - at))
                                            : Printable(signs.substr(at, 1))));
  }
  if (signs.size() != width) {
    throw KeyError(
        "map", fmt::format("{}: this row has {} signs, and the first has {}",
                           PlaceInMap(row, std::min(signs.size(), width)), signs.size(), width));
  }
}

int SignOf(int number) { return std::clamp(number, -1, 1); }

}  // namespace

GridMap::GridMap(std::string_view text, bool decoys) : decoys_(decoys) {
  const std::vector<std::string_view> rows = RowsOfMap(text);
  for (std::size_t row = 0; row < rows.size(); ++row) CheckRow(rows[row], row, rows[0].size());
  width_ = static_cast<int>(rows[0].size());
  height_ = static_cast<int>(rows.size());
  for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
    for (const char sign : *row) signs_.push_back(static_cast<Sign>(sign));
  }

  starts_ = Find(kStart);
  foods_ = Find(kFood);
  if (starts_.empty()) starts_ = Find(kFree);
  if (foods_.empty()) foods_ = Find(kFree);
  if (starts_.empty() || foods_.empty() || (starts_.size() == 1 && starts_ == foods_))
    throw KeyError("map", "it needs one cell for the start, and another for the food");
}

std::vector<GridCell> GridMap::Find(Sign sign) const {
  std::vector<GridCell> cells;
  for (int y = height_ - 1; y >= 0; --y) {
    for (int x = 0; x < width_; ++x) {
      if (At({x, y}) == sign) cells.push_back({x, y});
    }
  }
  return cells;
}

GridMap::Sign GridMap::At(GridCell cell) const {
  if (cell.x < 0 || cell.x >= width_ || cell.y < 0 || cell.y >= height_) return kWall;
  return signs_.empty() ? kFree : signs_[IndexOf(cell)];
}

bool GridMap::Blocks(GridCell cell, bool doors_shut) const {
  const Sign sign = At(cell);
  return sign == kWall || sign == (doors_shut ? kDoor : kOppositeDoor);
}

GridMap::Arrival GridMap::Walk(GridCell from, int dx, int dy, bool doors_shut) const {
  Arrival arrival{from};
  GridCell& cell = arrival.cell;
  const auto stop_if_blocked = [&](int& rest, int x, int y) {
    if (rest == 0 || !Blocks({cell.x + x, cell.y + y}, doors_shut)) return;
    rest = 0;
    arrival.bumped = true;
  };
  while (dx != 0 || dy != 0) {
    stop_if_blocked(dx, SignOf(dx), 0);
    stop_if_blocked(dy, 0, SignOf(dy));
    if (dx != 0) stop_if_blocked(dy, SignOf(dx), SignOf(dy));
    cell = {cell.x + SignOf(dx), cell.y + SignOf(dy)};
    dx -= SignOf(dx);
    dy -= SignOf(dy);
    if (EndsPath(cell)) break;
  }
  return arrival;
}

std::vector<int> GridMap::Distances(GridCell from, bool doors_shut) const {
  std::vector<int> distances(cells(), kNoWay);
  distances[IndexOf(from)] = 0;
  std::vector<GridCell> reached = {from};
  for (std::size_t i = 0; i < reached.size(); ++i) {
    const GridCell cell = reached[i];
    if (EndsPath(cell)) continue;
    for (int move = 0; move < 9; ++move) {
      const GridCell next = Walk(cell, move % 3 - 1, move / 3 - 1, doors_shut).cell;
      if (distances[IndexOf(next)] != kNoWay) continue;
      distances[IndexOf(next)] = distances[IndexOf(cell)] + 1;
      reached.push_back(next);
    }
  }
  return distances;
}

// Every move can be undone. If one start reaches all the others, they therefore reach what it does.
void GridMap::CheckWays(bool doors_shut) const {
  const std::vector<int> distances = Distances(starts_.front(), doors_shut);
  const auto cut_off = [&](GridCell cell) { return distances[IndexOf(cell)] == kNoWay; };
  const auto refuse = [&](GridCell food, GridCell start) {
    const auto place = [&](GridCell cell) { return PlaceInMap(height_ - 1 - cell.y, cell.x); };
    throw KeyError("map",
                   fmt::format("{}: food that lies here cannot be reached from the start at {}",
                               place(food), place(start)));
  };
  if (const auto food = std::ranges::find_if(foods_, cut_off); food != foods_.end())
    refuse(*food, starts_.front());
  if (const auto start = std::ranges::find_if(starts_, cut_off); start != starts_.end())
    refuse(foods_.front(), *start);
}

}  // namespace spikeloop
