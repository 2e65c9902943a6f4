// The entry of the rule `rehearsal` in the registry.
#pragma once

#include "spikeloop/agents/rules/rehearsal/rehearsal.h"
#include "spikeloop/agents/rules/rule_type.h"

namespace spikeloop {

inline RuleType RehearsalType() {
  return RuleType::Of<Rehearsal, RehearsalSettings>(
      "rehearsal",
      "A network of its own, with hidden layers and a short-term memory, learns the values of "
      "actions from frames that it remembers.");
}

}  // namespace spikeloop
