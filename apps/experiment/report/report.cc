#include "spikeloop/experiment/report/report.h"

#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/clip_svg.h"
#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/report/finding_table.h"
#include "spikeloop/experiment/report/findings_svg.h"
#include "spikeloop/experiment/report/html.h"
#include "spikeloop/experiment/report/plot.h"

namespace spikeloop {
namespace {

constexpr std::size_t kMostEvents = 200;
constexpr std::size_t kMostFindings = 200;
constexpr std::size_t kLongestFinding = 200;

std::string TableOf(const std::vector<TableRow>& rows) {
  std::string html = "<div class=\"wide\"><table>\n";
  for (const TableRow& row : rows) {
    html += "<tr>";
    for (const std::string& cell : row)
      html += (&row == rows.data() ? "<th>" : "<td>") + Escaped(cell);
    html += "\n";
  }
  return html + "</table></div>\n";
}

std::string EventsOf(const History& history) {
  std::vector<TableRow> rows = {{"tick", "event"}};
  std::size_t left_out = 0;
  for (const AppliedEvent& applied : history.events) {
    if (std::holds_alternative<BeginPhase>(applied.event)) continue;
    if (rows.size() > kMostEvents) {
      ++left_out;
      continue;
    }
    rows.push_back({FormatCount(applied.tick),
                    Summarize(applied.event) +
                        (applied.error.empty() ? "" : " (skipped: " + applied.error + ")")});
  }
  if (left_out > 0) rows.push_back({"", fmt::format("and {} more", left_out)});
  return rows.size() > 1 ? "<h2>Events</h2>\n" + TableOf(rows) : "";
}

std::string FindingsOf(const History& history, std::span<const Diagnosis> diagnoses) {
  std::string html = "<h2>Findings</h2>\n";
  if (diagnoses.empty()) return html + "<p>The body had no fault, and the agent found none.</p>\n";
  html +=
      "<p>The agent is never told of a fault. Each of its findings stands beside the last true "
      "change before it noticed one, and both counts of frames start at that change. The numbers "
      "are those in the plot.";
  if (history.dropped_findings > 0) {
    html += fmt::format(" The session had no room for {} earlier findings.",
                        FormatCount(history.dropped_findings));
  }
  return html + "</p>\n<div class=\"findings\">" +
         TableOf(FindingRows(diagnoses, kMostFindings, kLongestFinding)) + "</div>\n";
}

/// Of one count in a Sample, with a line for each phase.
Plot RateOf(const History& history, std::string title, std::int64_t Sample::*count) {
  Plot plot{std::move(title), "million ticks", "per 1,000 ticks"};
  for (const Phase& phase : history.phases) {
    Series& series = plot.series.emplace_back();
    for (const auto& [from, to] : WindowsOf(phase)) {
      series.x.push_back(static_cast<double>(to->tick) / 1e6);
      series.y.push_back(1000.0 * static_cast<double>(to->*count - from->*count) /
                         static_cast<double>(to->tick - from->tick));
    }
  }
  return plot;
}

/// Of those phases that have a return.
Plot ReturnsOf(const History& history) {
  Plot plot{"Return", "million ticks", "per episode"};
  for (const Phase& phase : history.phases) {
    const std::optional<std::size_t> metric = ReturnMetricOf(phase);
    if (!metric) continue;
    Series& series = plot.series.emplace_back(Series{phase.name});
    for (const auto& [from, to] : WindowsOf(phase)) {
      if (const std::optional<double> value = MetricBetween(*from, *to, *metric)) {
        series.x.push_back(static_cast<double>(to->tick) / 1e6);
        series.y.push_back(*value);
      }
    }
  }
  return plot;
}

std::string FigureOf(const Clip& clip, std::string_view name) {
  return fmt::format("<figure>{}<figcaption><b>{}</b></figcaption></figure>\n",
                     FormatAnimationSvg(clip), name);
}

}  // namespace

std::string FormatReport(std::string_view title, const RunResult& result, const Showcase& showcase,
                         std::string_view config) {
  const History& first = result.replicas.front();
  std::string html = fmt::format(
      "<p>{} ticks{}. The digest is <code>{}</code>.{}</p>\n", FormatCount(result.session.tick),
      result.interrupted ? ", and then interrupted" : "", result.digest(),
      result.replicas.size() > 1 ? " The table of phases has the replicas' means. The curve shows "
                                   "each replica, and all else is of the first."
                                 : "");
  const Plot returns = ReturnsOf(first);
  const bool curve_shows_return = CurveShowsReturn(first);
  const std::string_view curve_title = curve_shows_return ? "Return" : "Score";
  if (HasNotes(first)) {
    const std::vector<Diagnosis> diagnoses = Diagnose(first, 0, result.session.body.frame_ticks);
    html += FormatFindingsSvg(result.replicas, diagnoses, curve_title, /*with_table=*/false) +
            FindingsOf(first, diagnoses) + "<h2>Phases</h2>\n";
  } else {
    html += FormatCurveSvg(result.replicas, curve_title);
  }
  html += TableOf(PhaseRows(result)) + "<div class=\"plots\">";
  if (!curve_shows_return && !returns.series.empty()) html += FormatPlotSvg(returns);
  html += FormatPlotSvg(RateOf(first, "Rewards", &Sample::rewards)) +
          FormatPlotSvg(RateOf(first, "Punishments", &Sample::punishments)) + "</div>\n";
  html += fmt::format(
      "<h2>Before and after</h2>\n<p>The last body, {}, for {} frames from where the run ended, "
      "with "
      "its faults. Neither network learns meanwhile.</p>\n<div class=\"plots\">{}{}</div>\n",
      Escaped(showcase.trained.body.kind), showcase.trained.pictures.size(),
      FigureOf(showcase.untrained, "Before: no weights"),
      FigureOf(showcase.trained, "After: the run's weights"));
  html +=
      "<h2>Spikes</h2>\n<p>The end of the second clip.</p>\n" + FormatRasterSvg(showcase.trained);
  html += EventsOf(first);
  html += fmt::format("<details><summary>The config</summary><pre>{}</pre></details>\n",
                      Escaped(config));
  return FormatHtmlPage(title, html);
}

}  // namespace spikeloop
