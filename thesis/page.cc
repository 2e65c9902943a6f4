// reproduction.html. It has no script, and needs nothing from elsewhere.
#include <algorithm>
#include <cmath>

#include "spikeloop/core/text.h"
#include "spikeloop/thesis/reproduction.h"

namespace spikeloop::thesis {
namespace {

constexpr std::string_view kHead = R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spikeloop: the thesis, reproduced</title>
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2730; background: #fff; max-width: 960px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2.2em; border-top: 1px solid #d5dbe0; padding-top: 1em }
h2 small { font-weight: normal; color: #5a6570 }
table { border-collapse: collapse; width: 100%; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .25em .8em .25em 0; border-bottom: 1px solid #e3e7eb }
.holds { color: #00704f } .fails { color: #b3261e }
.holds, .fails { font-weight: bold }
.plots { display: flex; flex-wrap: wrap; gap: 1em; align-items: flex-start }
svg { max-width: 100%; height: auto }
pre { background: #f3f5f7; padding: 1em; overflow-x: auto; font-size: 13px }
a { color: #0062a0 }
</style>
<h1>The thesis, reproduced</h1>
<p>The experiments of O. Sinyavskiy, <cite>Training of spiking neural networks based on information
theoretic costs</cite> (arXiv:1602.04742), as Spikeloop runs them. Each figure and curve is a median
over the seeds, with their range. Each config lists the constants that the thesis leaves open.</p>
)";

std::string Verdict(bool holds) {
  return fmt::format(R"(<span class="{0}">{0}</span>)", holds ? "holds" : "fails");
}

std::string Figure(double value) {
  return std::abs(value) >= 100 ? fmt::format("{:.0f}", value) : fmt::format("{:.3g}", value);
}

std::string RowOf(const Measure& measure) {
  const std::string least = Figure(Least(measure.values));
  const std::string greatest = Figure(Greatest(measure.values));
  return fmt::format("<tr><td>{}<td>{}<td>{}<td>{}\n", Escaped(measure.label),
                     Escaped(measure.thesis), Figure(Median(measure.values)),
                     least == greatest ? "" : least + " to " + greatest);
}

std::string SectionOf(const Result& result, std::size_t index) {
  const auto& [plan, finding] = result;
  std::string html = fmt::format(
      "<h2 id=\"e{}\">{} <small>§{}</small></h2>\n<p><b>Claim.</b> {}: {}.</p>\n"
      "<p><b>Criterion.</b> {} Seeds {} to {}.</p>\n"
      "<table>\n<tr><th>Measure<th>Thesis<th>Ours<th>Range\n",
      index, plan.experiment.name, plan.experiment.section, Escaped(plan.experiment.claim),
      Verdict(finding.holds), Escaped(plan.experiment.criterion), plan.seeds.first,
      plan.seeds.first + plan.seeds.count - 1);
  for (const Measure& measure : finding.measures) html += RowOf(measure);
  html += "</table>\n<div class=\"plots\">\n";
  for (const Plot& plot : finding.plots) html += FormatPlotSvg(plot);
  html += "</div>\n";
  for (const std::string& change : plan.overrides)
    html += fmt::format("<p>Changed from the config: <code>{}</code></p>\n", Escaped(change));
  return html + fmt::format("<details><summary>The config</summary><pre>{}</pre></details>\n",
                            Escaped(plan.config));
}

}  // namespace

std::string FormatReproductionPage(const std::vector<Result>& results) {
  std::string html(kHead);
  html += "<table>\n<tr><th>Experiment<th>The thesis's claim<th>Here\n";
  for (std::size_t i = 0; i < results.size(); ++i) {
    const Experiment& experiment = results[i].plan.experiment;
    html += fmt::format("<tr><td><a href=\"#e{}\">{}</a><td>{}<td>{}\n", i, experiment.name,
                        Escaped(experiment.claim), Verdict(results[i].finding.holds));
  }
  html += "</table>\n";
  for (std::size_t i = 0; i < results.size(); ++i) html += SectionOf(results[i], i);
  return html + "</html>\n";
}

}  // namespace spikeloop::thesis
