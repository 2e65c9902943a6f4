#include "spikeloop/experiment/report/curve_picture.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/curve.h"

namespace spikeloop {
namespace {

constexpr double kFlagLetterWidth = 6.6;  ///< A generous mean, at the flags' size.
constexpr std::size_t kLongestFlag = 72;

std::string WordsOf(const CurveFlag& flag) {
  const std::string words = Join(flag.events);
  return words.size() > kLongestFlag ? words.substr(0, kLongestFlag) + "..." : words;
}

Range TimeOf(const History& history) {
  const auto start = static_cast<double>(history.phases.front().samples.front().tick);
  const auto end = static_cast<double>(history.phases.back().samples.back().tick);
  return {start, std::max(start + 1, end)};
}

}  // namespace

std::map<Ticks, CurveFlag> FlagsOf(const History& history, bool (*shown)(const Event& event)) {
  std::map<Ticks, CurveFlag> flags;
  for (const Phase& phase : history.phases) flags[phase.samples.front().tick].phase = phase.name;
  for (const AppliedEvent& applied : history.events) {
    if (std::holds_alternative<BeginPhase>(applied.event) || !shown(applied.event) ||
        !applied.error.empty() || applied.tick < history.phases.front().samples.front().tick) {
      continue;
    }
    flags[applied.tick].events.push_back(Summarize(applied.event));
  }
  return flags;
}

CurvePicture::CurvePicture(std::span<const History> replicas, std::size_t flag_rows, double height)
    : history_(replicas.front()),
      axis_(AxisOf(replicas)),
      top_(kFlagsTop + kFlagRow * static_cast<double>(std::min(flag_rows, kFlagRows)) + 4),
      height_(height) {}

CurvePicture::Axis CurvePicture::AxisOf(std::span<const History> replicas) {
  if (!std::ranges::all_of(replicas, CurveShowsReturn)) return {};
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;
  for (const History& history : replicas) {
    for (const Phase& phase : history.phases) {
      const std::size_t metric = ReturnMetricOf(phase).value();
      for (const auto& [from, to] : WindowsOf(phase)) {
        const std::optional<double> value = MetricBetween(*from, *to, metric);
        least = std::min(least, value.value_or(least));
        greatest = std::max(greatest, value.value_or(greatest));
      }
    }
  }
  if (least > greatest) return {true};
  // The lines stay far enough apart to differ in four digits.
  const double span = std::max({greatest - least, std::abs(greatest) / 100, 1e-100});
  double step = least == 0 && greatest == 0 ? 1 : std::pow(10, std::floor(std::log10(span)) - 1);
  for (int i = 0; span / step > 6; ++i) step *= i % 3 == 1 ? 2.5 : 2;
  const double first = std::floor(least / step);
  return {true, step, first, std::max(std::ceil(greatest / step), first + 1)};
}

double CurvePicture::X(const History& history, double tick) {
  const auto [start, end] = TimeOf(history);
  return kLeft + (kRight - kLeft) * (std::clamp(tick, start, end) - start) / (end - start);
}

double CurvePicture::Y(double value) const {
  return top_ + height_ * (1 - (value / axis_.step - axis_.first) / (axis_.last - axis_.first));
}

double CurvePicture::LengthOf(const CurveFlag& flag) {
  return kFlagLetterWidth * static_cast<double>(flag.phase.size() + WordsOf(flag).size() + 2);
}

void CurvePicture::DrawValueAxis() {
  for (double line = axis_.first; line <= axis_.last; ++line) {
    const double y = Y(line * axis_.step);
    Add(R"(<path d="M{} {:.1f}H{}" stroke="{}"/>)", kLeft, y, kRight,
        line == axis_.first ? "#8a949e" : "#e3e7eb");
    Add(R"(<text x="{}" y="{:.1f}" text-anchor="end">{:.4g}</text>)", kLeft - 8, y + 4,
        line * axis_.step);
  }
  Add(R"svg(<text transform="translate(16 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
      top_ + height_ / 2, axis_.shows_return ? "return" : "score");
}

void CurvePicture::DrawTimeAxis(double y) {
  const auto [start, end] = TimeOf(history_);
  double step = 1;
  for (int i = 0; (end - start) / step > 8; ++i) step *= i % 3 == 1 ? 2.5 : 2;
  const double unit = step >= 1e5 ? 1e6 : 1;
  for (double i = std::ceil(start / step); i * step <= end; ++i) {
    const double x = X(history_, i * step);
    Add(R"(<path d="M{:.1f} {}v5" stroke="#8a949e"/>)", x, y);
    Add(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)", x, y + 19, i * step / unit);
  }
  Add(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)", (kLeft + kRight) / 2, y + 39,
      unit > 1 ? "million ticks" : "ticks");
}

void CurvePicture::DrawFlag(Ticks tick, const CurveFlag& flag, std::size_t row, double foot,
                            std::string_view colour) {
  const double x = X(tick);
  const double y = kFlagsTop + kFlagRow * static_cast<double>(row % kFlagRows);
  const std::string words = WordsOf(flag);
  const bool leftward = x + LengthOf(flag) > kWidth && x > kWidth / 2;
  Add(R"(<path d="M{:.1f} {}V{}" stroke="{}" stroke-dasharray="3 3"/>)", x, y, foot, colour);
  Add(R"(<text x="{:.1f}" y="{}" text-anchor="{}"><tspan font-weight="bold" fill="#1d2730">{}</tspan>{}{}</text>)",
      x + (leftward ? -5 : 5), y + 10, leftward ? "end" : "start", Escaped(flag.phase),
      flag.phase.empty() || words.empty() ? "" : ": ", Escaped(words));
}

std::string CurvePicture::PointsOf(const Phase& phase, int windows, bool to_end) const {
  const std::size_t metric = axis_.shows_return ? ReturnMetricOf(phase).value() : 0;
  std::string points;
  for (const auto& [from, to] : WindowsOf(phase, windows)) {
    if (const std::optional<double> value = MetricBetween(*from, *to, metric)) {
      points += fmt::format("{:.1f},{:.1f} ",
                            X(history_, static_cast<double>(from->tick + to->tick) / 2), Y(*value));
      if (to_end && to == &phase.samples.back())
        points += fmt::format("{:.1f},{:.1f} ", X(to->tick), Y(*value));
    }
  }
  return points;
}

void CurvePicture::DrawCurve(std::string_view points, bool alone) {
  Add(R"(<polyline points="{}" fill="none" stroke="#1565a7" stroke-linejoin="round" {}/>)", points,
      alone ? R"(stroke-width="1.8")" : R"(stroke-opacity="0.35")");
}

std::string CurvePicture::Finish(std::string_view title, double height) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" font-family="sans-serif" font-size="12" fill="#4a5560">
<title>{2}</title>
<rect width="{0}" height="{1}" fill="#ffffff"/>
<text x="{3}" y="26" font-size="15" font-weight="bold" fill="#1d2730">{2}</text>
{4}</svg>
)",
      kWidth, height, Escaped(title), kLeft, elements_);
}

}  // namespace spikeloop
