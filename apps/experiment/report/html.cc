#include "spikeloop/experiment/report/html.h"

#include <fmt/core.h>

#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

constexpr std::string_view kStyle = R"(
body { font: 15px/1.5 system-ui, sans-serif; color: #1d2730; background: #fff; max-width: 960px; margin: 2em auto; padding: 0 1em }
h2 { margin-top: 2.2em; border-top: 1px solid #d5dbe0; padding-top: 1em }
h2 small { font-weight: normal; color: #5a6570 }
table { border-collapse: collapse; width: 100%; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .25em .8em .25em 0; border-bottom: 1px solid #e3e7eb }
.wide { overflow-x: auto }
.findings { font-size: 14px } .findings td { border: 0 }
.findings td:first-child:not(:empty), .findings td:first-child:not(:empty) ~ td { border-top: 1px solid #e3e7eb }
.findings td:nth-child(3), .findings td:nth-child(4) { overflow-wrap: anywhere; min-width: 9em }
.holds { color: #00704f } .fails { color: #b3261e }
.holds, .fails { font-weight: bold }
.plots { display: flex; flex-wrap: wrap; gap: 1em; align-items: flex-start }
figure { flex: 1 1 240px; max-width: 380px; margin: 0 }
svg { max-width: 100%; height: auto }
@media (prefers-reduced-motion: reduce) { .clip:not(:hover) g { animation-play-state: paused } }
pre { background: #f3f5f7; padding: 1em; overflow-x: auto; font-size: 13px }
details { margin-top: 1em }
a { color: #0062a0 }
)";

}  // namespace

std::string FormatHtmlPage(std::string_view title, std::string_view body) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spikeloop: {0}</title>
<style>{1}</style>
<h1>{0}</h1>
{2}</html>
)",
                     Escaped(title), kStyle, body);
}

}  // namespace spikeloop
