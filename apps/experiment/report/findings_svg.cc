#include "spikeloop/experiment/report/findings_svg.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/report/curve_picture.h"
#include "spikeloop/experiment/report/finding_table.h"

namespace spikeloop {
namespace {

constexpr double kScoreHeight = 210;
constexpr double kMarkLane = 30;  ///< The room for the numbered marks, between the two plots.
constexpr double kMarkRadius = 8.5;
constexpr double kSurprisalHeight = 76;
constexpr double kWindowWidth = 4;          ///< Narrower windows would show mostly noise.
constexpr std::int64_t kShortStretch = 50;  ///< [frames]
constexpr double kTableRow = 21;
constexpr std::size_t kTableRows = 20;
constexpr double kWrappedLine = 15;
constexpr std::size_t kLongestCell = 110;
constexpr std::size_t kLongestLine = 41;
constexpr std::size_t kLongestResponse = 12;
constexpr const char* kFaultShade = "#fdeee2";
constexpr const char* kFoundColour = "#00805c";
constexpr const char* kMissedColour = "#8a949e";
constexpr const char* kPeakColour = "#b9a5dc";
constexpr const char* kMeanColour = "#563a8c";

struct PlacedFlag {
  Ticks tick = 0;
  CurveFlag flag;
  std::size_t level = 0;  ///< Its row, counted from the bottom.
};

/// Puts each flag as low as it can go without a later pole crossing its words.
std::vector<PlacedFlag> PlaceFlags(const History& history) {
  const auto x = [&](Ticks tick) { return CurvePicture::X(history, static_cast<double>(tick)); };
  std::vector<PlacedFlag> flags;
  // The shading and the table show the faults.
  for (const auto& [tick, flag] : FlagsOf(history, [](const Event& event) {
         return !std::holds_alternative<AddFault>(event) &&
                !std::holds_alternative<ClearFaults>(event);
       })) {
    flags.push_back({tick, flag});
  }
  const auto points_left = [&](const PlacedFlag& each) {
    return x(each.tick) + CurvePicture::LengthOf(each.flag) > CurvePicture::kWidth &&
           x(each.tick) > CurvePicture::kWidth / 2;
  };
  std::size_t highest = 0;
  for (auto flag = flags.rbegin(); flag != flags.rend(); ++flag) {
    if (points_left(*flag)) continue;
    const double end = x(flag->tick) + CurvePicture::LengthOf(flag->flag);
    for (auto later = flag.base(); later != flags.end() && x(later->tick) < end; ++later) {
      if (!points_left(*later)) flag->level = std::max(flag->level, later->level + 1);
    }
    highest = std::max(highest, flag->level);
  }
  // Words that would leave the picture point left, above all others.
  for (PlacedFlag& flag : flags) {
    if (points_left(flag)) flag.level = ++highest;
  }
  for (PlacedFlag& flag : flags) flag.level %= CurvePicture::kFlagRows;
  return flags;
}

std::size_t RowsFor(std::span<const PlacedFlag> flags) {
  std::size_t rows = 1;
  for (const PlacedFlag& flag : flags) rows = std::max(rows, flag.level + 1);
  return rows;
}

/// Breaks a cell's text into lines, after a comma or a space where it can.
std::vector<std::string_view> Wrapped(std::string_view text) {
  std::vector<std::string_view> lines;
  while (text.size() > kLongestLine) {
    const std::size_t last = std::min(text.find_last_of(", ", kLongestLine - 1), kLongestLine - 1);
    lines.push_back(text.substr(0, last + 1));
    text.remove_prefix(last + 1);
  }
  if (!text.empty()) lines.push_back(text);
  return lines;
}

class FindingsPainter {
 public:
  FindingsPainter(std::span<const History> replicas, std::span<const Diagnosis> diagnoses)
      : replicas_(replicas),
        history_(replicas.front()),
        diagnoses_(diagnoses),
        flags_(PlaceFlags(history_)),
        picture_(replicas, RowsFor(flags_), kScoreHeight),
        has_surprisal_(HasSurprisal(history_)),
        foot_(picture_.bottom() + kMarkLane + (has_surprisal_ ? kSurprisalHeight : 0)) {}

  std::string Paint(std::string_view title, bool with_table) {
    DrawLegend();
    DrawFaults();
    picture_.DrawValueAxis();
    const std::size_t rows = RowsFor(flags_);
    for (const auto& [tick, flag, level] : flags_)
      picture_.DrawFlag(tick, flag, rows - 1 - level, picture_.bottom(), "#b4bcc4");
    for (const History& history : replicas_) DrawScore(history);
    if (has_surprisal_) DrawSurprisal();
    picture_.Add(R"(<path d="M{} {}H{}" stroke="#8a949e"/>)", kLeft, foot_, kRight);
    picture_.DrawTimeAxis(foot_);
    DrawMarks();
    const double end = foot_ + 52;
    return picture_.Finish(title, with_table && !diagnoses_.empty() ? DrawTable(end) : end);
  }

 private:
  static constexpr double kLeft = CurvePicture::kLeft;
  static constexpr double kRight = CurvePicture::kRight;

  void DrawLegend() {
    const bool several = replicas_.size() > 1;
    const double x = kRight - (several ? 290 : 184);
    picture_.Add(R"(<rect x="{}" y="15" width="18" height="13" fill="{}" stroke="#efcdb2"/>)", x,
                 kFaultShade);
    picture_.Add(R"(<text x="{}" y="26">fault in force</text>)", x + 24);
    picture_.Add(R"(<circle cx="{}" cy="21.5" r="6.5" fill="{}"/>)", x + 126, kFoundColour);
    picture_.Add(R"(<text x="{}" y="26">finding{}</text>)", x + 138,
                 several ? " of the first replica" : "");
  }

  void DrawFaults() {
    for (const FaultSpan& span : FaultSpansOf(history_, 0)) {
      const double left = picture_.X(span.start);
      const double right = picture_.X(span.end);
      // The turns of a fault that comes and goes are drawn if they are wide enough to see.
      const bool turns = span.period > 0 && picture_.X(span.start + span.period) - left >= 4;
      std::string path;
      for (Ticks tick = span.start; picture_.X(tick) < right; tick += span.period) {
        const double end = turns ? std::min(picture_.X(tick + span.on), right) : right;
        path += fmt::format("M{:.1f} {}H{:.1f}V{}H{:.1f}z", picture_.X(tick), picture_.top(), end,
                            foot_, picture_.X(tick));
        if (!turns) break;
      }
      picture_.Add(R"(<path d="{}" fill="{}"><title>{}</title></path>)", path, kFaultShade,
                   Escaped(span.name));
    }
  }

  /// One line runs through all the phases of a body, so that a fall shows as one.
  void DrawScore(const History& history) {
    std::string points;
    for (const Phase& phase : history.phases) {
      const double width =
          picture_.X(phase.samples.back().tick) - picture_.X(phase.samples.front().tick);
      points += picture_.PointsOf(
          phase, std::clamp(static_cast<int>(width / kWindowWidth), 1, kCurveWindows),
          /*to_end=*/true);
      if (&phase == &history.phases.back() || (&phase + 1)->body != phase.body)
        picture_.DrawCurve(std::exchange(points, {}), replicas_.size() == 1);
    }
  }

  /// Returns the surprisal in each column of two pixels. Its peak is the highest mean of a short
  /// stretch, because single frames surprise an agent on a healthy body too.
  std::vector<SurprisalSummary> SurprisalColumns() const {
    std::vector<SurprisalSummary> columns(static_cast<std::size_t>(kRight - kLeft) / 2);
    const auto column = [&](Ticks tick) {
      return std::min(static_cast<std::size_t>(picture_.X(tick) - kLeft) / 2, columns.size() - 1);
    };
    for (const Phase& phase : history_.phases) {
      const std::int64_t frames =
          SurprisalBetween(phase.samples.front(), phase.samples.back()).frames;
      const auto stretches = std::clamp<std::int64_t>(frames / kShortStretch, 1, 1024);
      for (const auto& [from, to] : WindowsOf(phase, static_cast<int>(stretches))) {
        SurprisalSummary stretch = SurprisalBetween(*from, *to);
        stretch.peak = stretch.mean;
        for (std::size_t c = column(from->tick); c <= column(to->tick - 1); ++c)
          columns[c].Add(stretch);
      }
    }
    return columns;
  }

  void DrawSurprisal() {
    const std::vector<SurprisalSummary> columns = SurprisalColumns();
    Range range = {0, 1e-9};
    for (const SurprisalSummary& column : columns)
      range = {std::min(range.min, column.mean), std::max(range.max, column.peak)};
    const auto y = [&](double value) {
      return foot_ - kSurprisalHeight * (value - range.min) / (range.max - range.min);
    };
    std::string peaks;
    std::string means;
    for (std::size_t c = 0; c < columns.size(); ++c) {
      if (columns[c].frames == 0) continue;
      const double x = kLeft + 2 * static_cast<double>(c) + 1;
      peaks += fmt::format("M{} {}V{:.1f}", x, foot_, y(columns[c].peak));
      means += fmt::format("{}{} {:.1f}", c > 0 && columns[c - 1].frames > 0 ? 'L' : 'M', x,
                           y(columns[c].mean));
    }
    picture_.Add(R"(<path d="{}" stroke="{}" stroke-width="2" shape-rendering="crispEdges"/>)",
                 peaks, kPeakColour);
    picture_.Add(R"(<path d="{}" fill="none" stroke="{}" stroke-width="1.2"/>)", means,
                 kMeanColour);
    const double unit = std::pow(10, std::floor(std::log10(range.max)));
    const double high = std::floor(range.max / unit) * unit;
    for (const double value : {0.0, high}) {
      if (value > 0 && y(0) - y(value) < 14) continue;
      picture_.Add(R"(<text x="{}" y="{:.1f}" text-anchor="end">{:.4g}</text>)", kLeft - 8,
                   y(value) + 4, value);
      picture_.Add(R"(<path d="M{} {:.1f}h-4" stroke="#8a949e"/>)", kLeft, y(value));
    }
    picture_.Add(
        R"svg(<text transform="translate(16 {}) rotate(-90)" text-anchor="middle">surprisal</text>)svg",
        foot_ - kSurprisalHeight / 2);
    picture_.Add(
        R"(<text x="{}" y="{}" text-anchor="end">surprisal in nats: <tspan fill="{}" font-weight="bold">mean</tspan> and <tspan fill="#957bc6" font-weight="bold">brief peaks</tspan></text>)",
        kRight, foot_ + 39, kMeanColour);
  }

  void DrawNumber(double x, double y, std::size_t index) {
    const bool found = !diagnoses_[index].findings.empty();
    picture_.Add(R"(<circle cx="{:.1f}" cy="{}" r="{}" fill="{}" stroke="{}"/>)", x, y, kMarkRadius,
                 found ? kFoundColour : "#ffffff", found ? "#ffffff" : kMissedColour);
    picture_.Add(
        R"(<text x="{:.1f}" y="{}" text-anchor="middle" font-size="10" font-weight="bold" fill="{}">{}</text>)",
        x, y + 3.6, found ? "#ffffff" : "#4a5560", index + 1);
  }

  /// Each diagnosis has a notch at its tick. Its number moves aside a little for the one before,
  /// and is left out where that is not enough.
  void DrawMarks() {
    const double base = picture_.bottom();
    double free_from = 0;
    for (std::size_t i = 0; i < diagnoses_.size(); ++i) {
      const double x = picture_.X(diagnoses_[i].tick());
      const double at = std::max(x, free_from);
      const bool numbered =
          i < 99 && at - x <= 5 * kMarkRadius && at + kMarkRadius < CurvePicture::kWidth;
      picture_.Add(R"(<path d="M{:.1f} {}V{}{}" fill="none" stroke="{}" stroke-width="1.5"/>)", x,
                   base - 6, base + 1, numbered ? fmt::format("L{:.1f} {}", at, base + 8) : "",
                   diagnoses_[i].findings.empty() ? kMissedColour : kFoundColour);
      if (!numbered) continue;
      DrawNumber(at, base + 16, i);
      free_from = at + 2 * kMarkRadius;
    }
  }

  /// Returns where the picture ends.
  double DrawTable(double y) {
    struct Column {
      FindingColumn column;
      double x;
      const char* anchor;
    };
    constexpr std::array<Column, 5> kColumns = {{{kChangeColumn, kLeft + 26, "start"},
                                                 {kFindingColumn, kLeft + 306, "start"},
                                                 {kResponseColumn, kLeft + 586, "start"},
                                                 {kNoticeColumn, kRight - 82, "end"},
                                                 {kRespondColumn, kRight, "end"}}};
    std::vector<TableRow> rows = FindingRows(diagnoses_, kTableRows, kLongestCell);
    picture_.Add(R"(<text x="{}" y="{}" text-anchor="middle">frames until it</text>)", kRight - 62,
                 y + 14.5);
    y += kWrappedLine;
    rows.front()[kNoticeColumn] = "noticed";
    rows.front()[kRespondColumn] = "responded";
    std::size_t numbered = 0;
    for (TableRow& row : rows) {
      const bool header = &row == rows.data();
      if (!row[kNumberColumn].empty()) {
        picture_.Add(R"(<path d="M{} {}H{}" stroke="{}"/>)", kLeft, y, kRight,
                     numbered == 0 ? "#8a949e" : "#e3e7eb");
        DrawNumber(kLeft + kMarkRadius, y + kTableRow / 2, numbered++);
      }
      if (std::string& response = row[kResponseColumn]; response.size() > kLongestResponse)
        response = response.substr(0, kLongestResponse - 3) + "...";
      double last_line = y;
      for (const auto& [column, x, anchor] : kColumns) {
        const char* colour = column == kResponseColumn && !header ? kFoundColour : "#1d2730";
        // The end of the fault before matters less than the start of the next.
        if (row[kNumberColumn].empty() && row[column].starts_with(kEndOfFault)) colour = "#6b7580";
        double top = y;
        for (const std::string_view line : Wrapped(row[column])) {
          picture_.Add(R"(<text x="{}" y="{}" text-anchor="{}" fill="{}"{}>{}</text>)", x,
                       top + 14.5, anchor, colour, header ? R"( font-weight="bold")" : "",
                       Escaped(line));
          last_line = std::max(last_line, std::exchange(top, top + kWrappedLine));
        }
      }
      y = last_line + kTableRow;
    }
    return y + 14;
  }

  std::span<const History> replicas_;
  const History& history_;
  std::span<const Diagnosis> diagnoses_;
  std::vector<PlacedFlag> flags_;
  CurvePicture picture_;
  bool has_surprisal_;
  double foot_;  ///< Where the time axis lies.
};

}  // namespace

std::string FormatFindingsSvg(std::span<const History> replicas,
                              std::span<const Diagnosis> diagnoses, std::string_view title,
                              bool with_table) {
  return FindingsPainter(replicas, diagnoses).Paint(title, with_table);
}

std::string FormatRunSvg(std::span<const History> replicas, int frame_ticks,
                         std::string_view title) {
  const History& first = replicas.front();
  if (!HasNotes(first)) return FormatCurveSvg(replicas, title);
  return FormatFindingsSvg(replicas, Diagnose(first, 0, frame_ticks), title, /*with_table=*/true);
}

}  // namespace spikeloop
