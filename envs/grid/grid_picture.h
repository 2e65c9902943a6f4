#pragma once

#include "spikeloop/core/description.h"
#include "spikeloop/envs/grid/grid_map.h"

namespace spikeloop {

/// Draws a grid from above, with cells of side 1.
std::vector<Shape> DrawGrid(const GridMap& map, bool doors_shut, GridCell agent, GridCell food);

}  // namespace spikeloop
