// The vector passes of dense layers, which the rule `rehearsal` and the self-model use. Each lane
// is a neuron. A sum across neurons is always made from 16 partial sums in a fixed order, so every
// vector width gives the same bits.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <vector>

namespace spikeloop::dense {

/// The width of every row that the passes read or write is a multiple of this.
constexpr int kLanes = 16;

constexpr int Padded(int width) { return (width + kLanes - 1) / kLanes * kLanes; }

template <class T>
struct VectorAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{kLanes * sizeof(float)};

  VectorAllocator() = default;
  template <class Other>
  explicit VectorAllocator(const VectorAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t size) {
    return static_cast<T*>(::operator new(size * sizeof(T), kAlignment));
  }
  void deallocate(T* memory, std::size_t /*size*/) { ::operator delete(memory, kAlignment); }
  bool operator==(const VectorAllocator&) const = default;
};

/// One row, or several rows one after the other, aligned for the widest vectors.
using Row = std::vector<float, VectorAllocator<float>>;

/// The inputs of a layer that are active in one frame, each with its amount. Silent inputs are not
/// listed, and cost nothing. The lists may be longer than `count`.
struct Activity {
  std::vector<std::int32_t> inputs;
  std::vector<float> amounts;
  int count = 0;

  /// Empties the lists, and makes room for `most` entries and for a vector written past them.
  void Reset(std::size_t most) {
    count = 0;
    if (inputs.size() >= most + kLanes) return;
    inputs.resize(most + kLanes);
    amounts.resize(most + kLanes);
  }
  void Add(int input, float amount) {
    inputs[count] = input;
    amounts[count++] = amount;
  }
};

/// Sets `sum` to Σ amount · rows[input], over the active inputs. Each row is as wide as `sum`.
void SumRows(const Row& rows, const Activity& activity, Row& sum);

/// Does the same, and adds `share` times `start`, which may be `sum` itself.
void SumRowsOnto(float share, const Row& start, const Row& rows, const Activity& activity,
                 Row& sum);

/// Sets `sum` to Σ amounts[i] · rows[i], over all of `amounts`.
void SumAllRows(const Row& rows, const Row& amounts, Row& sum);

/// Adds amount · `addend` to rows[input], for each active input.
void AddToRows(const Row& addend, const Activity& activity, Row& rows);

/// Does the same with the sum of `addend` and `carried`, and sets `carried` to `share` of that sum.
void AddToRowsAndCarry(const Row& addend, const Activity& activity, Row& rows, float share,
                       Row& carried);

/// Writes the first `height` rows of `rows`, which are `width` wide, as the columns of `columns`.
void Transpose(const Row& rows, int height, int width, Row& columns);

/// Subtracts its mean from `drive`, divides it by its standard deviation, and returns the factor of
/// that division. Appends to `activity` each neuron whose drive then exceeds its threshold, with
/// the excess.
float Inhibit(Row& drive, const Row& thresholds, Activity& activity);

/// Turns the derivatives by the excesses of Inhibit into those by the drive that it was given.
/// `drive` and `factor` are what it left and returned.
void InhibitBackward(const Row& drive, const Row& thresholds, float factor, Row& derivatives);

/// The weights of one layer, with a row for each input, and what training keeps for each of them.
struct Synapses {
  Row weights;
  Row settled;    ///< A running average of the weights.
  Row gradients;  ///< Summed since the row's last step.
  Row squares;    ///< A running average of the squared gradients.
};

/// No weight grows beyond this.
constexpr float kLargestWeight = 1e12F;

/// How one row takes a step of RMSProp.
struct RowStep {
  int row = 0;
  float rate = 0;          ///< The size of the step.
  float decay = 0;         ///< The share of itself that a weight loses.
  float square_share = 0;  ///< The share of the new value in `squares`.
  float settle_share = 0;  ///< The share of the new value in `settled`.
};

/// Moves the rows against their gradients, and clears those. `units` has the natural size of the
/// weights in each column, which a step is multiplied by.
void StepRows(std::span<const RowStep> steps, const Row& units, Synapses& synapses);

}  // namespace spikeloop::dense
