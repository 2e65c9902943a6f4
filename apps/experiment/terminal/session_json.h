// Answers about a live session, as JSON for other programs. docs/reference/config.md describes
// each.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "spikeloop/core/session/history.h"
#include "spikeloop/core/session/session_types.h"

namespace spikeloop {

/// Describes a session that was created from `spec`, and that pauses once it has made `frames`.
std::string FormatCreatedJson(const SessionSpec& spec, std::int64_t frames);

/// For each replica: the score of each phase, the windows that curve.csv has, and the findings.
std::string FormatCurveJson(std::span<const History> replicas);

}  // namespace spikeloop
