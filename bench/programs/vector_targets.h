// The names under which the benchmarks report Highway's vector targets.
#pragma once

#include <hwy/targets.h>

#include <cstdint>

namespace spikeloop {

/// Highway has two fallbacks without vector instructions, and the compiler decides which is built.
inline const char* NameOfTarget(std::int64_t target) {
  return target == HWY_SCALAR || target == HWY_EMU128 ? "scalar" : hwy::TargetName(target);
}

}  // namespace spikeloop
