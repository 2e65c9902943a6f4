// Decides what has happened to a body that needs a gait. Random actions would knock it over, and
// its model knows little but the gait. The controller therefore goes on acting, and the agent
// judges its frames port by port.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/diagnosis.h"
#include "spikeloop/agents/self_model/diagnosis/port_signs.h"

namespace spikeloop::self_model {

/// [frames] The agent tries to reach a verdict at this interval, and has one after this many.
constexpr int kGaitVerdictInterval = 40;
constexpr int kLongestGaitWatch = 720;

/// `signs` are those of the present body. The verdict is conclusive if this is the last chance.
Verdict DiagnoseGait(const Case& matter, const PortSigns& signs, const Tuning& tuning,
                     const Random& random);

}  // namespace spikeloop::self_model
