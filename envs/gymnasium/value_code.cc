#include "spikeloop/envs/gymnasium/value_code.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/portable_math.h"
#include "spikeloop/envs/gymnasium/spaces.h"

namespace spikeloop::gymnasium {
namespace {

/// Values that are more than this many spreads from the mean all look alike.
constexpr double kReach = 30;

}  // namespace

ValueCode::ValueCode(const ValueRange& range) : centre_(range.mean), scale_(range.spread) {
  // An environment may exceed the bounds that it declares.
  const double low = IsBound(range.low) ? std::min(range.low, range.least) : -HUGE_VAL;
  const double high = IsBound(range.high) ? std::max(range.high, range.greatest) : HUGE_VAL;
  if (scale_ == 0 && IsBound(low) && IsBound(high)) {
    centre_ = (low + high) / 2;
    scale_ = (high - low) / 2;
  }
  if (scale_ == 0) scale_ = std::max(1.0, std::abs(centre_) / kReach);
  below_ = -Compressed(low);
  above_ = Compressed(high);
}

double ValueCode::Compressed(double value) const {
  const double z = std::min(std::abs(value - centre_) / scale_, kReach);
  return std::copysign(portable::Log(z + std::sqrt(z * z + 1)), value - centre_);  // asinh
}

double ValueCode::Place(double value) const {
  const double u = Compressed(value);
  const double end = u < 0 ? below_ : above_;
  return end > 0 ? std::clamp(u / end, -1.0, 1.0) : 0;
}

}  // namespace spikeloop::gymnasium
