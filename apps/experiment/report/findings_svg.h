// The learning curve of an agent that reports on its body.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "spikeloop/experiment/report/body_changes.h"

namespace spikeloop {

/// Returns a plot of every replica's curve. For the first replica, it also shades the times of its
/// faults, plots its surprisal, and marks its `diagnoses` with their numbers. `with_table` adds a
/// table of those below the plot.
std::string FormatFindingsSvg(std::span<const History> replicas,
                              std::span<const Diagnosis> diagnoses, std::string_view title,
                              bool with_table);

/// Returns a run's curve.svg: that plot with its table if the agent has reported on its body, and
/// otherwise the plain curve. `frame_ticks` is the length of the present body's frames.
std::string FormatRunSvg(std::span<const History> replicas, int frame_ticks,
                         std::string_view title);

}  // namespace spikeloop
