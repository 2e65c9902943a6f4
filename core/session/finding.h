// What an agent has found out about a change in its body.
#pragma once

#include <string>

#include "spikeloop/core/spike.h"

namespace spikeloop {

/// One conclusion of an agent. It is the agent's own opinion, and nothing checks it against the
/// faults that are really in force.
struct AgentFinding {
  Ticks tick = 0;          ///< The start of the frame in which the agent concluded and responded.
  Ticks noticed_tick = 0;  ///< The start of the frame in which it noticed the change.
  std::string kind;        ///< A kind of fault, `mended` or `unknown`.
  std::string target;      ///< Written as a fault's target is. It is empty if there is none.
  std::string response;    ///< What the agent did about it, such as `rewired` or `recalled`.

  bool operator==(const AgentFinding&) const = default;
};

}  // namespace spikeloop
