// The parts that the two pictures of a learning curve share: the plain one, and the one that also
// shows an agent's findings.
#pragma once

#include <fmt/core.h>

#include <map>
#include <span>
#include <string>
#include <vector>

#include "spikeloop/core/session/history.h"

namespace spikeloop {

/// What happened at one tick.
struct CurveFlag {
  std::string phase;
  std::vector<std::string> events;
};

/// Returns a flag for each phase, and for each event that `shown` accepts.
std::map<Ticks, CurveFlag> FlagsOf(const History& history, bool (*shown)(const Event& event));

/// Collects the elements of an SVG whose horizontal axis is the time of a run.
class CurvePicture {
 public:
  static constexpr double kWidth = 900;
  static constexpr double kLeft = 56;
  static constexpr double kRight = kWidth - 28;
  static constexpr double kFlagsTop = 44;
  static constexpr double kFlagRow = 18;
  static constexpr std::size_t kFlagRows = 8;

  /// The plot of the score, or of the return, is `height` high and has room for `flag_rows` rows of
  /// flags above it.
  CurvePicture(std::span<const History> replicas, std::size_t flag_rows, double height);

  /// Returns the horizontal position of a tick, in a picture of this history.
  static double X(const History& history, double tick);
  double X(Ticks tick) const { return X(history_, static_cast<double>(tick)); }
  double top() const { return top_; }
  double bottom() const { return top_ + height_; }
  /// Returns about how wide the words of a flag are.
  static double LengthOf(const CurveFlag& flag);

  void DrawValueAxis();
  /// Draws the marks and the name of the horizontal axis, in the 44 pixels below `y`.
  void DrawTimeAxis(double y);
  /// Draws a flag in a row counted from the top, on a pole that reaches down to `foot`.
  void DrawFlag(Ticks tick, const CurveFlag& flag, std::size_t row, double foot,
                std::string_view colour);
  /// Returns the points of a phase's curve, for the attribute of a polyline. With `to_end`, the
  /// last value is held until the phase ends.
  std::string PointsOf(const Phase& phase, int windows, bool to_end = false) const;
  /// A curve that is not `alone` is one of several replicas', and is drawn faintly.
  void DrawCurve(std::string_view points, bool alone);

  template <class... Args>
  void Add(fmt::format_string<Args...> format, Args&&... args) {
    elements_ += fmt::format(format, std::forward<Args>(args)...) + "\n";
  }

  std::string Finish(std::string_view title, double height) const;

 private:
  /// The vertical axis, which runs from the line `first` to the line `last`. Line i is at i · step.
  struct Axis {
    bool shows_return = false;
    double step = 0.25;
    double first = 0;
    double last = 4;
  };

  static Axis AxisOf(std::span<const History> replicas);
  double Y(double value) const;

  const History& history_;
  Axis axis_;
  double top_;
  double height_;
  std::string elements_;
};

}  // namespace spikeloop
