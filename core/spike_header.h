// Finds the header of a spike file, and tells from its names which column is which.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spikeloop/core/delimited_text.h"

namespace spikeloop {

enum class TimeUnit { kSeconds, kMilliseconds, kMicroseconds };

struct SpikeHeader {
  char separator = ' ';
  /// 0 if the line only names the times, above rows that hold several.
  std::size_t columns = 0;
  std::size_t time = 0;
  std::optional<std::size_t> channel;
  std::optional<TimeUnit> unit;
  std::vector<std::string> unused;  ///< The names of the other columns.
};

/// Looks for a header above the first row, also in the last comment there. If there is one, `lines`
/// moves past it and past any title above it. Throws UserError, starting with the line's number, if
/// the names leave a doubt.
std::optional<SpikeHeader> TakeSpikeHeader(TextLines& lines);

}  // namespace spikeloop
