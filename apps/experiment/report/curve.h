// The learning curve, which shows the score over time.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/session/history.h"

namespace spikeloop {

/// The stretch of a phase between two of its samples.
struct CurveWindow {
  const Sample* from = nullptr;
  const Sample* to = nullptr;
};

constexpr int kCurveWindows = 50;

/// Cuts a phase into up to `count` windows, of nearly equal length.
std::vector<CurveWindow> WindowsOf(const Phase& phase, int count = kCurveWindows);

/// Returns the index of the phase's metric `return`, which a Gymnasium body has.
std::optional<std::size_t> ReturnMetricOf(const Phase& phase);

/// Whether every phase has a return, which the plot then shows in place of the score.
bool CurveShowsReturn(const History& history);

// Both functions take the history of each replica.

/// Returns CSV with a row for each window. A metric's cell is empty if there was nothing to
/// measure.
std::string FormatCurveCsv(std::span<const History> replicas);

/// Returns a plot of the curve, with the phases and events marked.
std::string FormatCurveSvg(std::span<const History> replicas, std::string_view title);

}  // namespace spikeloop
