#include "spikeloop/envs/grid/grid.h"

#include <algorithm>
#include <cstdlib>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/grid/grid_picture.h"

namespace spikeloop {
namespace {

enum Actuator { kLeft, kRight, kUp, kDown };
enum Metric { kScore, kWallHits, kConflicts, kSuccess };

struct Neighbour {
  const char* name;
  int dx;
  int dy;
};
constexpr std::array<Neighbour, 8> kNeighbours = {{{"left", -1, 0},
                                                   {"right", 1, 0},
                                                   {"up", 0, 1},
                                                   {"down", 0, -1},
                                                   {"up_left", -1, 1},
                                                   {"up_right", 1, 1},
                                                   {"down_left", -1, -1},
                                                   {"down_right", 1, -1}}};
/// The channels of a neighbour's port.
enum Sight { kSeesFree, kSeesWall, kSeesHazard, kSeesFood, kSights };

GridMap MapOf(const GridSettings& settings) {
  GridMap map = settings.map.empty() ? GridMap(settings.size) : GridMap(settings.map, settings.cue);
  if (settings.cue && std::ranges::count(settings.map, GridMap::kFood) < 2)
    throw KeyError("cue", "a cue needs a map with at least two places for food, written as F");
  if (!settings.map.empty()) map.CheckWays(settings.doors_shut);
  return map;
}

}  // namespace

void GridSettings::Declare(Fields& fields) {
  fields.Integer("size", size, {2, 100}, "cells", "Side of the square, if there is no map.");
  fields.Integer("frame_ticks", frame_ticks, {1, limits::kFrameTicks}, "ticks",
                 "The length of a frame, which is the time between two moves.");
  fields
      .Integer("hunger_ticks", hunger_ticks, {1, 1e9}, "ticks",
               "Time without food until hunger is full.")
      .Live();
  fields.Integer("left_step", left_step, {0, 100}, "cells", "Length of a move left.").Live();
  fields.Integer("right_step", right_step, {0, 100}, "cells", "Length of a move right.").Live();
  fields.Integer("up_step", up_step, {0, 100}, "cells", "Length of a move up.").Live();
  fields.Integer("down_step", down_step, {0, 100}, "cells", "Length of a move down.").Live();
  code.Declare(fields);
  fields.Rows("map", map,
              "A maze, from the top row down: . is free, # a wall, S a start, F a place for food, "
              "X a hazard, D a door, and O a door that is open only while the others are shut.");
  fields.Choice("senses", senses, {"position", "surroundings"},
                "Whether the agent senses its own cell and the food's, or what lies in the eight "
                "cells around it.");
  fields.Flag("cue", cue,
              "Only an episode's first frame shows which F has the food. The others look the same, "
              "and end the episode as a hazard does.");
  fields.Flag("doors_shut", doors_shut, "Shuts the map's doors D, and opens its doors O.").Live();
}

Grid::Grid(const GridSettings& settings, Random random)
    : settings_(Checked(settings)),
      map_(MapOf(settings_)),
      placing_(random.Derive("placing")),
      firing_(random.Derive("firing")),
      agent_(map_.CellAt(placing_.Below(map_.cells()))),
      metrics_(is_maze() ? kSuccess + 1 : kSuccess) {
  StartEpisode();
}

BodyDescription Grid::Describe() const {
  BodyDescription description = {
      .wiring = {.actuators = {{"left"}, {"right"}, {"up"}, {"down"}}},
      .frame_ticks = settings_.frame_ticks,
      .metrics = {{"score", "", "Frames that a perfect agent would need, over frames spent."},
                  {"wall_hits", "per frame", "Moves into a wall."},
                  {"conflicts", "per frame", "Opposite actuators on at once."}}};
  if (is_maze())
    description.metrics.push_back({"success", "", "Share of episodes that end on the food."});
  Ports& sensors = description.wiring.sensors;
  if (settings_.senses == GridSettings::Senses::kSurroundings) {
    for (const Neighbour& neighbour : kNeighbours) sensors.push_back({neighbour.name, kSights});
  } else {
    sensors.push_back({"agent", map_.cells()});
    if (!settings_.cue) sensors.push_back({"resource", map_.cells()});
  }
  if (settings_.cue) sensors.push_back({"cue", static_cast<int>(map_.foods().size())});
  return description;
}

void Grid::Step(std::span<const Spike> actuators, Frame& frame) {
  for (const Metric metric : {kScore, kWallHits, kConflicts}) ++metrics_[metric].count;
  if (now_ > 0) ++episode_frames_;  // The first step only shows the start.
  if (Move(actuators)) frame.punishments.emplace_back();
  if (agent_ == resource_ || map_.EndsPath(agent_)) {
    EndEpisode(frame);
    StartEpisode();
  }
  Sense(frame);
  now_ += settings_.frame_ticks;
}

void Grid::Sense(Frame& frame) {
  std::array<int, kNeighbours.size() + 1> active{};
  std::size_t count = 0;
  int first = 0;
  const auto show = [&](int channel, int channels) {
    active[count++] = std::exchange(first, first + channels) + channel;
  };
  if (settings_.senses == GridSettings::Senses::kSurroundings) {
    for (const Neighbour& neighbour : kNeighbours) {
      const GridCell cell = {agent_.x + neighbour.dx, agent_.y + neighbour.dy};
      show(map_.Blocks(cell, settings_.doors_shut)    ? kSeesWall
           : map_.At(cell) == GridMap::kHazard        ? kSeesHazard
           : cell == resource_ || map_.EndsPath(cell) ? kSeesFood
                                                      : kSeesFree,
           kSights);
    }
  } else {
    show(map_.IndexOf(agent_), map_.cells());
    if (!settings_.cue) show(map_.IndexOf(resource_), map_.cells());
  }
  if (settings_.cue && episode_frames_ == 0)
    show(static_cast<int>(std::ranges::find(map_.foods(), resource_) - map_.foods().begin()), 0);

  const int ticks = settings_.frame_ticks;
  settings_.code.Sense(std::span(active).first(count), now_, ticks, firing_, frame.sensors);
  settings_.code.Stimulate(static_cast<double>(now_ - last_meal_), settings_.hunger_ticks, ticks,
                           firing_, frame.stimulation);
}

bool Grid::Move(std::span<const Spike> actuators) {
  std::array<int, 4> on{};
  for (const Spike& spike : actuators) on[spike.channel] = 1;
  if (on[kLeft] + on[kRight] == 2 || on[kUp] + on[kDown] == 2) {
    ++metrics_[kConflicts].sum;
    return true;
  }
  const GridMap::Arrival arrival = map_.Walk(
      agent_, on[kRight] * settings_.right_step - on[kLeft] * settings_.left_step,
      on[kUp] * settings_.up_step - on[kDown] * settings_.down_step, settings_.doors_shut);
  agent_ = arrival.cell;
  if (arrival.bumped) ++metrics_[kWallHits].sum;
  return arrival.bumped;
}

void Grid::EndEpisode(Frame& frame) {
  const bool fed = agent_ == resource_;
  frame.end = EpisodeEnd::kTerminated;
  (fed ? frame.rewards : frame.punishments).emplace_back();
  if (fed) {
    metrics_[kScore].sum += FramesNeeded();
    last_meal_ = now_;
  }
  if (!is_maze()) return;
  ++metrics_[kSuccess].count;
  if (fed) ++metrics_[kSuccess].sum;
}

// The doors count as they are at the meal. If they have moved since the start, the agent may have
// had a shorter way than there is now, and it then gets no more than the frames that it took.
int Grid::FramesNeeded() const {
  if (!is_maze()) return frames_needed_;
  const auto distance = [&](bool doors_shut) {
    return map_.Distances(start_, doors_shut)[map_.IndexOf(resource_)];
  };
  int needed = distance(settings_.doors_shut);
  if (needed == GridMap::kNoWay) needed = distance(!settings_.doors_shut);
  return static_cast<int>(std::clamp<std::int64_t>(needed, 0, episode_frames_));
}

void Grid::StartEpisode() {
  episode_frames_ = 0;
  if (!is_maze()) {
    const int other = placing_.Below(map_.cells() - 1);
    resource_ = map_.CellAt(other < map_.IndexOf(agent_) ? other : other + 1);
    frames_needed_ = std::max(std::abs(resource_.x - agent_.x), std::abs(resource_.y - agent_.y));
    return;
  }
  const auto any_of = [&](const std::vector<GridCell>& cells) {
    return cells[placing_.Below(static_cast<int>(cells.size()))];
  };
  resource_ = any_of(map_.foods());
  do {
    agent_ = start_ = any_of(map_.starts());
  } while (agent_ == resource_);
}

std::vector<Shape> Grid::Draw() const {
  return DrawGrid(map_, settings_.doors_shut, agent_, resource_);
}

void Grid::Persist(Archive& archive) {
  const auto persist_cell = [&](GridCell& cell) {
    archive.Value(cell.x, 0, map_.width() - 1);
    archive.Value(cell.y, 0, map_.height() - 1);
  };
  placing_.Persist(archive);
  firing_.Persist(archive);
  persist_cell(agent_);
  persist_cell(resource_);
  if (is_maze()) {
    persist_cell(start_);
    archive.Value(episode_frames_, 0, limits::kTicks);
    archive.Require(std::ranges::count(map_.foods(), resource_) > 0);
  } else {
    archive.Value(frames_needed_, 0, settings_.size - 1);
  }
  archive.Value(now_, 0, limits::kTicks);
  archive.Value(last_meal_, 0, now_);
  spikeloop::Persist(archive, metrics_);
}

}  // namespace spikeloop
