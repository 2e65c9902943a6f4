// Reads and makes NumPy arrays. It uses only Python's buffer protocol, so it suits every NumPy.
#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <vector>

#include "spikeloop/core/spike.h"
#include "spikeloop/engine/interpreter.h"

namespace spikeloop::engine {

/// A copy of the numbers in an array of up to three axes, row after row.
struct Table {
  std::vector<std::size_t> shape;
  std::vector<double> values;

  /// Takes whatever NumPy can turn into an array. Returns false if that has too many axes or
  /// values, or if they are not plain numbers.
  bool Read(nb::handle array);
  /// Does the same, but throws a UserError that names the array, with its dtype and its shape.
  void Read(nb::handle array, std::string_view name, std::size_t axes);
};

/// Returns the value if it is a whole number from 0 to `most`.
inline std::optional<int> WholeUpTo(double value, int most) {
  if (!(value >= 0 && value <= most) || static_cast<int>(value) != value) return std::nullopt;
  return static_cast<int>(value);
}

/// A new array whose values have yet to be written. T is bool, std::int8_t, std::int32_t, float or
/// double.
template <class T>
struct NewArray {
  explicit NewArray(std::span<const std::size_t> shape);
  NewArray(std::initializer_list<std::size_t> shape) : NewArray(std::span(shape)) {}

  nb::object array;
  std::span<T> values;
};

/// Returns the spikes of each replica as the arrays of the Python class `Spikes`: ticks, channels,
/// replicas and weights. It returns None if there are no spikes.
nb::object ColumnsOf(std::span<const Spikes* const> replicas);

/// Reads an object of that class into a list for each replica, and keeps the order of the spikes.
/// Throws a UserError that names `line` if the object is malformed.
void ReadColumns(nb::handle spikes, Line line, std::span<Spikes* const> replicas);

}  // namespace spikeloop::engine
