#include "spikeloop/experiment/report/curve.h"
#include "spikeloop/experiment/report/curve_picture.h"

namespace spikeloop {

std::string FormatCurveSvg(std::span<const History> replicas, std::string_view title) {
  const std::map<Ticks, CurveFlag> flags =
      FlagsOf(replicas.front(), [](const Event& /*event*/) { return true; });
  CurvePicture picture(replicas, flags.size(), /*height=*/250);
  picture.DrawValueAxis();
  picture.DrawTimeAxis(picture.bottom());
  // The flags descend like stairs, so that no pole crosses the words of another.
  std::size_t row = 0;
  for (const auto& [tick, flag] : flags)
    picture.DrawFlag(tick, flag, row++, picture.bottom(), "#c2571a");
  for (const History& history : replicas) {
    for (const Phase& phase : history.phases)
      picture.DrawCurve(picture.PointsOf(phase, kCurveWindows), replicas.size() == 1);
  }
  return picture.Finish(title, picture.bottom() + 52);
}

}  // namespace spikeloop
