// What the coding knows of a Gymnasium environment. An observation or an action is a flat list of
// numbers, in which a choice is counted from 0.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spikeloop/core/ports.h"

namespace spikeloop::gymnasium {

/// A space that stands alone, or inside Tuples and Dicts.
struct Part {
  /// The keys and indices that lead to it, joined by dots. It is empty if the space stands alone.
  std::string name;
  /// Whether it is a Box. Each value of any other space is a whole number from 0 to its `high`.
  bool box = false;
  std::vector<int> shape;
  std::vector<double> low;  ///< The bounds of each value, which may be infinite.
  std::vector<double> high;

  std::size_t size() const { return low.size(); }
};

using Parts = std::vector<Part>;

struct Task {
  Parts observation;
  Parts action;
  std::optional<double> threshold;  ///< The return at which the task counts as solved.
  double step_seconds = 0.02;       ///< [s] How much of the environment's own time a step takes.
  bool may_be_unstable = false;     ///< Whether it reports Transition::Mishap::kUnstable.
};

std::size_t ValueCount(const Parts& parts);

/// Whether a declared bound limits anything. Many environments write float32's largest number in
/// place of infinity.
bool IsBound(double bound);

/// Returns `text` with each character that CheckName refuses replaced, and cut short enough to take
/// a number.
std::string ValidName(std::string_view text);

/// Appends a port for the part, or for its value `index`. `stem` begins the name unless the part's
/// own name starts with a letter. A name that is taken gets a number.
Port& AddPort(Ports& ports, const Part& part, std::string_view stem,
              std::optional<std::size_t> index = std::nullopt);

}  // namespace spikeloop::gymnasium
