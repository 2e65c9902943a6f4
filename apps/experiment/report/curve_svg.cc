#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/curve.h"

namespace spikeloop {
namespace {

constexpr double kCurveWidth = 900;
constexpr double kCurveLeft = 56;
constexpr double kCurveRight = kCurveWidth - 28;
constexpr double kCurveHeight = 250;
constexpr double kFlagsTop = 44;
constexpr double kFlagRow = 18;
constexpr std::size_t kFlagRows = 8;
constexpr double kFlagLetterWidth = 6.6;  ///< A generous mean, at the flags' size.
constexpr std::size_t kLongestFlag = 72;

/// What happened at one tick.
struct Flag {
  std::string phase;
  std::vector<std::string> events;
};

std::map<Ticks, Flag> FlagsOf(const History& history) {
  std::map<Ticks, Flag> flags;
  for (const Phase& phase : history.phases) flags[phase.samples.front().tick].phase = phase.name;
  for (const AppliedEvent& applied : history.events) {
    if (std::holds_alternative<BeginPhase>(applied.event) || !applied.error.empty() ||
        applied.tick < history.phases.front().samples.front().tick) {
      continue;
    }
    flags[applied.tick].events.push_back(Summarize(applied.event));
  }
  return flags;
}

/// The vertical axis, which runs from the line `first` to the line `last`. Line i is at i · step.
struct CurveAxis {
  bool shows_return = false;
  double step = 0.25;
  double first = 0;
  double last = 4;
};

CurveAxis CurveAxisOf(std::span<const History> replicas) {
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

class Picture {
 public:
  Picture(const History& history, std::size_t flags, CurveAxis axis)
      : axis_(axis),
        start_(static_cast<double>(history.phases.front().samples.front().tick)),
        end_(std::max(start_ + 1, static_cast<double>(history.phases.back().samples.back().tick))),
        top_(kFlagsTop + kFlagRow * static_cast<double>(std::min(flags, kFlagRows)) + 4) {}

  void DrawAxes() {
    for (double line = axis_.first; line <= axis_.last; ++line) {
      const double y = Y(Share(line * axis_.step));
      Add(R"(<path d="M{} {:.1f}H{}" stroke="{}"/>)", kCurveLeft, y, kCurveRight,
          line == axis_.first ? "#8a949e" : "#e3e7eb");
      Add(R"(<text x="{}" y="{:.1f}" text-anchor="end">{:.4g}</text>)", kCurveLeft - 8, y + 4,
          line * axis_.step);
    }
    double step = 1;
    for (int i = 0; (end_ - start_) / step > 8; ++i) step *= i % 3 == 1 ? 2.5 : 2;
    const double unit = step >= 1e5 ? 1e6 : 1;
    for (double i = std::ceil(start_ / step); i * step <= end_; ++i) {
      Add(R"(<path d="M{:.1f} {}v5" stroke="#8a949e"/>)", X(i * step), Y(0));
      Add(R"(<text x="{:.1f}" y="{}" text-anchor="middle">{}</text>)", X(i * step), Y(0) + 19,
          i * step / unit);
    }
    Add(R"(<text x="{}" y="{}" text-anchor="middle">{}</text>)", (kCurveLeft + kCurveRight) / 2,
        Y(0) + 39, unit > 1 ? "million ticks" : "ticks");
    Add(R"svg(<text transform="translate(16 {}) rotate(-90)" text-anchor="middle">{}</text>)svg",
        Y(0.5), axis_.shows_return ? "return" : "score");
  }

  // The flags descend like stairs, so that no pole crosses the words of another.
  void DrawFlag(Ticks tick, const Flag& flag, std::size_t index) {
    const double x = X(static_cast<double>(tick));
    const double y = kFlagsTop + kFlagRow * static_cast<double>(index % kFlagRows);
    std::string words = Join(flag.events);
    if (words.size() > kLongestFlag) words = words.substr(0, kLongestFlag) + "...";
    const double length =
        kFlagLetterWidth * static_cast<double>(flag.phase.size() + words.size() + 2);
    const bool leftward = x + length > kCurveWidth && x > kCurveWidth / 2;
    Add(R"(<path d="M{:.1f} {}V{}" stroke="#c2571a" stroke-dasharray="3 3"/>)", x, y, Y(0));
    Add(R"(<text x="{:.1f}" y="{}" text-anchor="{}"><tspan font-weight="bold" fill="#1d2730">{}</tspan>{}{}</text>)",
        x + (leftward ? -5 : 5), y + 10, leftward ? "end" : "start", Escaped(flag.phase),
        flag.phase.empty() || words.empty() ? "" : ": ", Escaped(words));
  }

  void DrawCurve(const Phase& phase, bool alone) {
    const std::size_t metric = axis_.shows_return ? *ReturnMetricOf(phase) : 0;
    std::string points;
    for (const auto& [from, to] : WindowsOf(phase)) {
      if (const std::optional<double> value = MetricBetween(*from, *to, metric)) {
        points += fmt::format("{:.1f},{:.1f} ", X(static_cast<double>(from->tick + to->tick) / 2),
                              Y(Share(*value)));
      }
    }
    Add(R"(<polyline points="{}" fill="none" stroke="#1565a7" stroke-linejoin="round" {}/>)",
        points, alone ? R"(stroke-width="1.8")" : R"(stroke-opacity="0.35")");
  }

  std::string Finish(std::string_view title) const {
    return fmt::format(
        R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" height="{1}" font-family="sans-serif" font-size="12" fill="#4a5560">
<title>{2}</title>
<rect width="{0}" height="{1}" fill="#ffffff"/>
<text x="{3}" y="26" font-size="15" font-weight="bold" fill="#1d2730">{2}</text>
{4}</svg>
)",
        kCurveWidth, Y(0) + 52, Escaped(title), kCurveLeft, elements_);
  }

 private:
  double X(double tick) const {
    return kCurveLeft + (kCurveRight - kCurveLeft) * (tick - start_) / (end_ - start_);
  }
  /// From 0 at the bottom of the axis to 1 at its top.
  double Share(double value) const {
    return (value / axis_.step - axis_.first) / (axis_.last - axis_.first);
  }
  double Y(double share) const { return top_ + kCurveHeight * (1 - share); }

  template <class... Args>
  void Add(fmt::format_string<Args...> format, Args&&... args) {
    elements_ += fmt::format(format, std::forward<Args>(args)...) + "\n";
  }

  CurveAxis axis_;
  double start_;
  double end_;
  double top_;
  std::string elements_;
};

}  // namespace

std::string FormatCurveSvg(std::span<const History> replicas, std::string_view title) {
  const std::map<Ticks, Flag> flags = FlagsOf(replicas.front());
  Picture picture(replicas.front(), flags.size(), CurveAxisOf(replicas));
  picture.DrawAxes();
  std::size_t index = 0;
  for (const auto& [tick, flag] : flags) picture.DrawFlag(tick, flag, index++);
  for (const History& history : replicas) {
    for (const Phase& phase : history.phases) picture.DrawCurve(phase, replicas.size() == 1);
  }
  return picture.Finish(title);
}

}  // namespace spikeloop
