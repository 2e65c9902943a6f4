// Says where in the body a change shows, when no fault of the lines explains it.
#pragma once

#include <string>

#include "spikeloop/agents/self_model/inference/tracker.h"

namespace spikeloop::self_model {

/// Returns the few sensor ports that have surprised the model far more than usual in the log's
/// frames from `first` on, written as a fault's target. It returns "" if none stands out, or too
/// many do.
std::string LocateChange(const BodyModel& model, const Explanation& explanation,
                         const FrameLog& log, std::int64_t first);

}  // namespace spikeloop::self_model
