// What the commands print about sessions. Each text ends with a newline.
#pragma once

#include <string>
#include <vector>

#include "spikeloop/core/session/session_types.h"

namespace spikeloop {

std::string FormatSessions(const std::vector<SessionInfo>& sessions);
std::string FormatSessionsJson(const std::vector<SessionInfo>& sessions);
std::string FormatView(const View& view);
/// Gives a line for each finding after the session's first `seen`, and so often no text at all.
std::string FormatNewFindings(const SessionInfo& session, std::int64_t seen);
std::string FormatApplied(const AppliedEvent& applied);
std::string FormatPace(const SessionInfo& session);
/// Of a session that was just forked or restored.
std::string FormatCopy(const SessionInfo& session);

}  // namespace spikeloop
