#include "spikeloop/experiment/report/finding_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "spikeloop/core/session/agent_note.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

/// `first_number` is that of the first diagnosis with the same change.
std::vector<TableRow> RowsOf(const Diagnosis& diagnosis, std::size_t number,
                             std::size_t first_number) {
  auto [change_tick, changes, findings, to_notice, to_respond] = diagnosis;
  if (!findings.empty() && findings.front().kind == "mended") {
    std::stable_partition(changes.begin(), changes.end(),
                          [](const std::string& name) { return name.starts_with(kEndOfFault); });
  }
  if (change_tick && first_number < number) changes = {fmt::format("(as in {})", first_number)};
  std::vector<TableRow> rows(std::max(changes.size(), findings.size()),
                             TableRow(kRespondColumn + 1));
  for (std::size_t i = 0; i < changes.size(); ++i) rows[i][kChangeColumn] = changes[i];
  for (std::size_t i = 0; i < findings.size(); ++i) {
    rows[i][kFindingColumn] = Summarize(findings[i]);
    rows[i][kResponseColumn] = Printable(findings[i].response);
  }
  TableRow& first = rows.front();
  first[kNumberColumn] = std::to_string(number);
  first[kTickColumn] = FormatCount(diagnosis.tick());
  if (findings.empty()) {
    first[kFindingColumn] = "(not noticed)";
  } else if (changes.empty()) {
    first[kChangeColumn] = "(no change)";
  } else {
    first[kNoticeColumn] = FormatCount(to_notice);
    first[kRespondColumn] = FormatCount(to_respond);
  }
  return rows;
}

}  // namespace

std::vector<TableRow> FindingRows(std::span<const Diagnosis> diagnoses, std::size_t most,
                                  std::size_t longest) {
  std::vector<TableRow> rows = {
      {"", "tick", "true change", "finding", "response", "frames to notice", "to respond"}};
  std::size_t shown = 0;
  std::map<std::optional<Ticks>, std::size_t> first_numbers;
  for (; shown < diagnoses.size(); ++shown) {
    const auto first = first_numbers.emplace(diagnoses[shown].change_tick, shown + 1).first;
    const std::vector<TableRow> more = RowsOf(diagnoses[shown], shown + 1, first->second);
    if (rows.size() - 1 + more.size() > most) break;
    rows.insert(rows.end(), more.begin(), more.end());
  }
  for (TableRow& row : rows) {
    for (std::string& cell : row) {
      if (cell.size() > longest) cell = cell.substr(0, longest - 3) + "...";
    }
  }
  if (shown < diagnoses.size()) {
    rows.emplace_back(kRespondColumn + 1)[kChangeColumn] =
        fmt::format("and {} more", FormatCount(std::ssize(diagnoses.subspan(shown))));
  }
  return rows;
}

}  // namespace spikeloop
