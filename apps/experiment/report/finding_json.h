// Findings as they appear in summary.json and in the JSON that commands print.
#pragma once

#include <nlohmann/json.hpp>

#include "spikeloop/core/session/history.h"

namespace spikeloop {

inline nlohmann::ordered_json FindingAsJson(const AgentFinding& finding) {
  return {{"tick", finding.tick},
          {"noticed_tick", finding.noticed_tick},
          {"kind", finding.kind},
          {"target", finding.target},
          {"response", finding.response}};
}

/// Gives `object` the list "findings", and the count "dropped_findings" if there are any.
inline void AddFindings(const History& history, nlohmann::ordered_json& object) {
  nlohmann::ordered_json& list = object["findings"] = nlohmann::ordered_json::array();
  for (const AgentFinding& finding : history.findings) list.push_back(FindingAsJson(finding));
  if (history.dropped_findings > 0) object["dropped_findings"] = history.dropped_findings;
}

}  // namespace spikeloop
