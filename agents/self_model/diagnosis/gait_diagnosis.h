// Decides what has happened to a body that needs a gait. Random actions would knock it over, and
// such a body often stumbles without having changed. The agent therefore first watches the gait,
// port by port, and moves the body at random only once it is sure of a change.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/diagnosis.h"
#include "spikeloop/agents/self_model/diagnosis/port_signs.h"

namespace spikeloop::self_model {

/// [frames] The agent tries to reach a verdict at this interval.
constexpr int kGaitVerdictInterval = 40;

/// `stirred` is that of the probe, and `signs` are those of the present body. The verdict is
/// conclusive if this is the last chance.
Verdict DiagnoseGait(const Case& matter, std::optional<std::int64_t> stirred,
                     const PortSigns& signs, const Tuning& tuning, const Random& random);

}  // namespace spikeloop::self_model
