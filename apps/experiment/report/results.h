#pragma once

#include <string>
#include <vector>

#include "spikeloop/core/session/history.h"
#include "spikeloop/core/session/session_types.h"
#include "spikeloop/core/text/table.h"

namespace spikeloop {

/// What a run of an experiment produced.
struct RunResult {
  SessionInfo session;  ///< The session's state at the end.
  std::vector<History> replicas;
  double loop_seconds = 0;   ///< The wall time of this process's agent loop, without start-up.
  bool interrupted = false;  ///< Whether the run stopped before its last tick.

  /// Returns the digest of the only replica, or a hash of the digests of all replicas.
  std::string digest() const;
};

/// Returns the title of a run's curve and report, such as "grid3, seed 1".
std::string TitleOf(std::string_view name, std::uint64_t seed, int replicas);

/// The text of summary.json.
std::string FormatSummary(const RunResult& result);

/// The table of phases, for people. With replicas it shows their means.
std::vector<TableRow> PhaseRows(const RunResult& result);
std::string FormatPhaseTable(const RunResult& result);

/// The first replica's findings beside the true changes of its body, after an empty line. The text
/// is empty if there is nothing to list.
std::string FormatFindingTable(const RunResult& result);

}  // namespace spikeloop
