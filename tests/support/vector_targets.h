#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <functional>

namespace spikeloop {

/// Runs `work` once for each vector target that was compiled, and that this machine has.
inline void OnEveryVectorTarget(const std::function<void()>& work) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    work();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace spikeloop
