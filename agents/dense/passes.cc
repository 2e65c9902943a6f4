// Highway compiles this file once for each vector target, and picks one at run time. It uses only
// operations that round alike on all of them, so there is no fused multiply-add.
#include "spikeloop/agents/dense/passes.h"

#include <algorithm>
#include <array>
#include <cmath>

// Arrays of vectors, which keep the sums in registers, do not exist on scalable targets.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spikeloop/agents/dense/passes.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spikeloop::dense::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, kLanes> kF;
constexpr hn::RebindToSigned<decltype(kF)> kI;
constexpr int kWidth = static_cast<int>(hn::MaxLanes(kF));
using F = hn::Vec<decltype(kF)>;

/// Keeps a layer whose neurons are all driven alike from dividing by zero.
constexpr float kLeastVariance = 1e-4F;
/// Gradients well below this move a weight in proportion to their size.
constexpr float kSmallGradient = 1e-4F;
constexpr float kLargestGradient = 1e12F;
/// Smaller numbers become zero before they, or their squares, can turn subnormal and slow.
constexpr float kNegligible = 1e-18F;

HWY_INLINE F All(float value) { return hn::Set(kF, value); }
HWY_INLINE F Get(const float* from) { return hn::Load(kF, from); }
HWY_INLINE void Put(F value, float* to) { hn::Store(value, kF, to); }
HWY_INLINE F Flush(F value) { return hn::IfThenZeroElse(hn::Abs(value) < All(kNegligible), value); }
HWY_INLINE int WidthOf(const Row& row) { return static_cast<int>(row.size()); }

/// Runs `pass` over the columns in strips of as many vectors as fit the registers.
template <int kVectors = 8, class Pass>
HWY_INLINE void InStrips(const Pass& pass, int width, int column = 0) {
  for (; column + kVectors * kWidth <= width; column += kVectors * kWidth)
    pass.template Run<kVectors>(column);
  if constexpr (kVectors > 1) InStrips<kVectors / 2>(pass, width, column);
}

template <bool kAllRows>
struct SumPass {
  const float* rows;
  std::ptrdiff_t width;
  const std::int32_t* inputs;
  const float* amounts;
  int count;
  float* sum;
  const float* start = nullptr;
  float share = 0;

  template <int kVectors>
  HWY_INLINE void Run(int column) const {
    F sums[kVectors];
    for (int k = 0; k < kVectors; ++k)
      sums[k] = start == nullptr ? All(0) : Flush(All(share) * Get(start + column + k * kWidth));
    for (int i = 0; i < count; ++i) {
      const float* row = rows + (kAllRows ? i : inputs[i]) * width + column;
      const F amount = All(amounts[i]);
      for (int k = 0; k < kVectors; ++k) sums[k] = sums[k] + amount * Get(row + k * kWidth);
    }
    for (int k = 0; k < kVectors; ++k) Put(sums[k], sum + column + k * kWidth);
  }
};

void SumRowsPass(const Row& rows, const Activity& activity, Row& sum) {
  InStrips(SumPass<false>{rows.data(), WidthOf(sum), activity.inputs.data(),
                          activity.amounts.data(), activity.count, sum.data()},
           WidthOf(sum));
}

void SumRowsOntoPass(float share, const Row& start, const Row& rows, const Activity& activity,
                     Row& sum) {
  InStrips(SumPass<false>{rows.data(), WidthOf(sum), activity.inputs.data(),
                          activity.amounts.data(), activity.count, sum.data(), start.data(), share},
           WidthOf(sum));
}

void SumAllRowsPass(const Row& rows, const Row& amounts, Row& sum) {
  InStrips(SumPass<true>{rows.data(), WidthOf(sum), nullptr, amounts.data(), WidthOf(amounts),
                         sum.data()},
           WidthOf(sum));
}

struct AddPass {
  const float* addend;
  std::ptrdiff_t width;
  const std::int32_t* inputs;
  const float* amounts;
  int count;
  float* rows;
  float* carried = nullptr;
  float share = 0;

  template <int kVectors>
  HWY_INLINE void Run(int column) const {
    F addends[kVectors];
    for (int k = 0; k < kVectors; ++k) addends[k] = Get(addend + column + k * kWidth);
    for (int k = 0; carried != nullptr && k < kVectors; ++k) {
      addends[k] = addends[k] + Get(carried + column + k * kWidth);
      Put(All(share) * addends[k], carried + column + k * kWidth);
    }
    for (int i = 0; i < count; ++i) {
      float* row = rows + inputs[i] * width + column;
      const F amount = All(amounts[i]);
      for (int k = 0; k < kVectors; ++k)
        Put(Get(row + k * kWidth) + amount * addends[k], row + k * kWidth);
    }
  }
};

void AddToRowsPass(const Row& addend, const Activity& activity, Row& rows) {
  InStrips(AddPass{addend.data(), WidthOf(addend), activity.inputs.data(), activity.amounts.data(),
                   activity.count, rows.data()},
           WidthOf(addend));
}

void AddToRowsAndCarryPass(const Row& addend, const Activity& activity, Row& rows, float share,
                           Row& carried) {
  InStrips(AddPass{addend.data(), WidthOf(addend), activity.inputs.data(), activity.amounts.data(),
                   activity.count, rows.data(), carried.data(), share},
           WidthOf(addend));
}

void TransposePass(const Row& rows, int height, int width, Row& columns) {
  const std::ptrdiff_t across = width;
  const std::ptrdiff_t down = height;
  for (int y = 0; y < height; y += 4) {
    for (int x = 0; x < width; x += 4) {
      const float* from = rows.data() + y * across + x;
      float* to = columns.data() + x * down + y;
#if HWY_TARGET == HWY_SCALAR
      for (int i = 0; i < 16; ++i) to[i / 4 * down + i % 4] = from[i % 4 * across + i / 4];
#else
      const hn::Full128<float> quad;
      const auto r0 = hn::Load(quad, from);
      const auto r1 = hn::Load(quad, from + across);
      const auto r2 = hn::Load(quad, from + 2 * across);
      const auto r3 = hn::Load(quad, from + 3 * across);
      const auto low02 = hn::InterleaveLower(quad, r0, r2);
      const auto low13 = hn::InterleaveLower(quad, r1, r3);
      const auto high02 = hn::InterleaveUpper(quad, r0, r2);
      const auto high13 = hn::InterleaveUpper(quad, r1, r3);
      hn::Store(hn::InterleaveLower(quad, low02, low13), quad, to);
      hn::Store(hn::InterleaveUpper(quad, low02, low13), quad, to + down);
      hn::Store(hn::InterleaveLower(quad, high02, high13), quad, to + 2 * down);
      hn::Store(hn::InterleaveUpper(quad, high02, high13), quad, to + 3 * down);
#endif
    }
  }
}

struct Means {
  float of_a = 0;
  float of_product = 0;
};

/// Returns the means of `a`, and of a · b, over their columns.
HWY_INLINE Means MeansOf(const float* a, const float* b, int width) {
  alignas(64) std::array<float, kLanes> sums;
  alignas(64) std::array<float, kLanes> products;
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    F sum = All(0);
    F product = All(0);
    for (int at = lane; at < width; at += kLanes) {
      sum = sum + Get(a + at);
      product = product + Get(a + at) * Get(b + at);
    }
    Put(sum, &sums[lane]);
    Put(product, &products[lane]);
  }
  const auto mean = [width](const std::array<float, kLanes>& parts) {
    std::array<float, 4> four{};
    for (int i = 0; i < 4; ++i)
      four[i] = (parts[i] + parts[i + 8]) + (parts[i + 4] + parts[i + 12]);
    return ((four[0] + four[2]) + (four[1] + four[3])) * (1 / static_cast<float>(width));
  };
  return {mean(sums), mean(products)};
}

/// For each set of up to 8 lanes, given as bits, the numbers of those lanes.
[[maybe_unused]] alignas(64) constexpr auto kLanesInSet = [] {
  std::array<std::array<std::int32_t, 8>, 256> table{};
  for (int set = 0; set < 256; ++set) {
    for (int lane = 0, count = 0; lane < 8; ++lane) {
      if ((set >> lane & 1) != 0) table[set][count++] = lane;
    }
  }
  return table;
}();

/// Writes the positive lanes of `values` and their numbers, counted from `first`. It may write a
/// whole vector to each list. Returns how many there are.
HWY_INLINE std::size_t ListPositive(F values, int first, std::int32_t* numbers, float* positives) {
  const auto positive = values > All(0);
#if HWY_TARGET == HWY_SCALAR
  *numbers = first;
  Put(values, positives);
#else
  if constexpr (kWidth > 8) {
    const auto lanes = hn::Compress(hn::Iota(kI, 0), hn::RebindMask(kI, positive));
    hn::StoreU(lanes + hn::Set(kI, first), kI, numbers);
    hn::StoreU(hn::Compress(values, positive), kF, positives);
  } else {
    // On these targets, Highway 1.0's Compress copies its own table in every call.
    std::array<std::uint8_t, 8> bits;
    hn::StoreMaskBits(kF, positive, bits.data());
    const auto lanes = hn::Load(kI, kLanesInSet[bits[0]].data());
    hn::StoreU(lanes + hn::Set(kI, first), kI, numbers);
    hn::StoreU(hn::TableLookupLanes(values, hn::IndicesFromVec(kF, lanes)), kF, positives);
  }
#endif
  return hn::CountTrue(kF, positive);
}

float InhibitPass(Row& drive, const Row& thresholds, Activity& activity) {
  const int width = WidthOf(drive);
  float* drives = drive.data();
  const float* threshold = thresholds.data();
  const auto [mean, square] = MeansOf(drives, drives, width);
  const float factor = 1 / std::sqrt(std::max(square - mean * mean, 0.0F) + kLeastVariance);

  std::int32_t* inputs = activity.inputs.data();
  float* amounts = activity.amounts.data();
  std::size_t count = activity.count;
  for (int at = 0; at < width; at += kWidth) {
    const F normal = (Get(drives + at) - All(mean)) * All(factor);
    Put(normal, drives + at);
    count += ListPositive(normal - Get(threshold + at), at, inputs + count, amounts + count);
  }
  activity.count = static_cast<int>(count);
  return factor;
}

void InhibitBackwardPass(const Row& drive, const Row& thresholds, float factor, Row& derivatives) {
  const int width = WidthOf(drive);
  const float* normal = drive.data();
  const float* threshold = thresholds.data();
  float* slope = derivatives.data();
  for (int at = 0; at < width; at += kWidth)
    Put(hn::IfThenElseZero(Get(normal + at) > Get(threshold + at), Get(slope + at)), slope + at);
  const auto [mean, along] = MeansOf(slope, normal, width);
  for (int at = 0; at < width; at += kWidth)
    Put(All(factor) * (Get(slope + at) - All(mean) - Get(normal + at) * All(along)), slope + at);
}

void StepRowsPass(std::span<const RowStep> steps, const Row& units, Synapses& synapses) {
  const std::ptrdiff_t width = WidthOf(units);
  const float* unit = units.data();
  for (const RowStep step : steps) {
    float* weights = synapses.weights.data() + step.row * width;
    float* settled = synapses.settled.data() + step.row * width;
    float* gradients = synapses.gradients.data() + step.row * width;
    float* squares = synapses.squares.data() + step.row * width;
    for (int at = 0; at < width; at += kWidth) {
      // The gradient by the weight in its units. One that has overflowed is dropped.
      F gradient = Flush(Get(gradients + at) * Get(unit + at));
      gradient = hn::IfThenElseZero(hn::Abs(gradient) < All(kLargestGradient), gradient);
      Put(All(0), gradients + at);

      const F square =
          All(1 - step.square_share) * Get(squares + at) +
          All(step.square_share) * (gradient * gradient + All(kSmallGradient * kSmallGradient));
      Put(square, squares + at);

      F weight = All(1 - step.decay) * Get(weights + at) -
                 All(step.rate) * Get(unit + at) * (gradient / hn::Sqrt(square));
      weight = Flush(hn::Min(hn::Max(weight, All(-kLargestWeight)), All(kLargestWeight)));
      Put(weight, weights + at);
      const F before = Get(settled + at);
      Put(Flush(before + All(step.settle_share) * (weight - before)), settled + at);
    }
  }
}

}  // namespace
}  // namespace spikeloop::dense::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spikeloop::dense {

HWY_EXPORT(SumRowsPass);
HWY_EXPORT(SumRowsOntoPass);
HWY_EXPORT(SumAllRowsPass);
HWY_EXPORT(AddToRowsPass);
HWY_EXPORT(AddToRowsAndCarryPass);
HWY_EXPORT(TransposePass);
HWY_EXPORT(InhibitPass);
HWY_EXPORT(InhibitBackwardPass);
HWY_EXPORT(StepRowsPass);

void SumRows(const Row& rows, const Activity& activity, Row& sum) {
  HWY_DYNAMIC_DISPATCH(SumRowsPass)(rows, activity, sum);
}

void SumRowsOnto(float share, const Row& start, const Row& rows, const Activity& activity,
                 Row& sum) {
  HWY_DYNAMIC_DISPATCH(SumRowsOntoPass)(share, start, rows, activity, sum);
}

void SumAllRows(const Row& rows, const Row& amounts, Row& sum) {
  HWY_DYNAMIC_DISPATCH(SumAllRowsPass)(rows, amounts, sum);
}

void AddToRows(const Row& addend, const Activity& activity, Row& rows) {
  HWY_DYNAMIC_DISPATCH(AddToRowsPass)(addend, activity, rows);
}

void AddToRowsAndCarry(const Row& addend, const Activity& activity, Row& rows, float share,
                       Row& carried) {
  HWY_DYNAMIC_DISPATCH(AddToRowsAndCarryPass)(addend, activity, rows, share, carried);
}

void Transpose(const Row& rows, int height, int width, Row& columns) {
  HWY_DYNAMIC_DISPATCH(TransposePass)(rows, height, width, columns);
}

float Inhibit(Row& drive, const Row& thresholds, Activity& activity) {
  return HWY_DYNAMIC_DISPATCH(InhibitPass)(drive, thresholds, activity);
}

void InhibitBackward(const Row& drive, const Row& thresholds, float factor, Row& derivatives) {
  HWY_DYNAMIC_DISPATCH(InhibitBackwardPass)(drive, thresholds, factor, derivatives);
}

void StepRows(std::span<const RowStep> steps, const Row& units, Synapses& synapses) {
  HWY_DYNAMIC_DISPATCH(StepRowsPass)(steps, units, synapses);
}

}  // namespace spikeloop::dense
#endif
