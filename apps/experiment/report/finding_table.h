// The table that sets each of an agent's findings beside the true change of its body.
#pragma once

#include <span>
#include <vector>

#include "spikeloop/core/text/table.h"
#include "spikeloop/experiment/report/body_changes.h"

namespace spikeloop {

/// The columns of FindingRows.
enum FindingColumn {
  kNumberColumn,  ///< Counts the diagnoses from 1. It is empty in the further rows of one.
  kTickColumn,
  kChangeColumn,
  kFindingColumn,
  kResponseColumn,
  kNoticeColumn,
  kRespondColumn,
};

/// Returns a header and up to `most` rows. A diagnosis takes a row for each of its changes or of
/// its findings, whichever are more. If some diagnoses do not fit, one more row counts them. A cell
/// is cut to `longest` characters, and is plain ASCII.
std::vector<TableRow> FindingRows(std::span<const Diagnosis> diagnoses, std::size_t most,
                                  std::size_t longest);

}  // namespace spikeloop
