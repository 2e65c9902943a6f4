#include "spikeloop/envs/walker/walker_picture.h"

#include <cmath>

namespace spikeloop::walker {
namespace {

using enum Shape::Kind;
using Targets = std::vector<std::string>;

constexpr double kViewWidth = 2.1;
constexpr double kViewHeight = 1.5;
constexpr double kMarkSpacing = 0.5;
/// The far legs are drawn this far off, so that they show beside the near ones.
constexpr Point kFarSide = {0.07, 0.035};

constexpr std::uint32_t kSkyColor = 0xf4f1ea;
constexpr std::uint32_t kTorsoColor = 0x22303c;
constexpr std::uint32_t kDamageColor = 0xd6402b;
constexpr std::uint32_t kLostColor = 0xf0d9d0;

Targets TargetsOf(int joint) {
  const std::string name = JointName(joint);
  Targets targets = {"body/" + LegName(joint / 2) + "_length",
                     "body/" + name + "_strength",
                     "body/" + name + "_locked",
                     "actuator/" + name,
                     "sensor/" + name + "_angle",
                     "sensor/" + name + "_speed"};
  if (joint % 2 == 1) targets.push_back("sensor/" + LegName(joint / 2) + "_foot");
  return targets;
}

/// Draws in the coordinates of the ground, which DrawWalker then tilts.
class Painter {
 public:
  Painter(const Posture& posture, const Condition& condition)
      : posture_(posture), condition_(condition), segments_(SegmentsOf(posture, condition)) {}

  std::vector<Shape> Paint() {
    Ground();
    for (const int leg : {0, 2}) Leg(leg);
    Torso();
    for (const int leg : {1, 3}) Leg(leg);
    return std::move(shapes_);
  }

 private:
  void Ground() {
    const double x = posture_.place.x;
    const bool icy = condition_.friction < Condition().friction / 2;
    shapes_.push_back({kRectangle,
                       x,
                       -0.4,
                       3 * kViewWidth,
                       0.95,
                       0,
                       icy ? 0xc5dfee : 0xcfc6b2U,
                       {"body/friction", "body/slope"}});
    const double nearest = std::round(x / kMarkSpacing);
    for (int mark = -2; mark <= 2; ++mark) {
      const double at = (nearest + mark) * kMarkSpacing;
      if (std::abs(at - x) > kViewWidth / 2) continue;
      const double length = std::fmod(at, 1) == 0 ? 0.2 : 0.1;
      shapes_.push_back({kRectangle, at, -0.04 - length / 2, 0.02, length, 0, 0x9d937c});
    }
  }

  void Torso() {
    const auto add = [&](Shape::Kind kind, Point at, Point size, std::uint32_t color) -> Shape& {
      const double cos = std::cos(posture_.pitch);
      const double sin = std::sin(posture_.pitch);
      return shapes_.emplace_back(Shape{kind, posture_.place.x + at.x * cos - at.y * sin,
                                        posture_.place.y + at.x * sin + at.y * cos, size.x, size.y,
                                        posture_.pitch, color});
    };
    add(kRectangle, {}, {kTorsoLength, kTorsoHeight}, kTorsoColor).targets = {
        "body/payload", "sensor/tilt", "sensor/tilt_speed"};
    add(kRectangle, {kTorsoLength / 2, 0.07}, {0.16, 0.12}, kTorsoColor);
    add(kEllipse, {kTorsoLength / 2 + 0.035, 0.09}, {0.04, 0.04}, 0xf2d13d);
    if (condition_.payload == 0) return;
    const double side = 0.06 * std::sqrt(condition_.payload);
    add(kRectangle, {0, (kTorsoHeight + side) / 2}, {1.5 * side, side}, kDamageColor).targets = {
        "body/payload"};
  }

  void Leg(int leg) {
    const bool far = leg % 2 == 0;
    const Point offset = far ? kFarSide : Point();
    const std::uint32_t healthy = far ? 0x9aa7b3 : 0x4f7ca3;
    const auto disc = [&](Point at, double radius, std::uint32_t color, int joint) {
      shapes_.push_back({kEllipse, at.x + offset.x, at.y + offset.y, 2 * radius, 2 * radius, 0,
                         color, TargetsOf(joint)});
    };
    const auto rod = [&](const Segment& segment, double length, std::uint32_t color, int joint) {
      const Point centre = segment.At(length / 2);
      shapes_.push_back({kRectangle, centre.x + offset.x, centre.y + offset.y, 2 * kLegRadius,
                         length, segment.angle, color, TargetsOf(joint)});
      disc(segment.At(length), kLegRadius, color, joint);
    };

    const bool cut = condition_.lengths[leg] < 1;
    if (cut) {
      const std::array<Segment, kJoints> whole = SegmentsOf(posture_, {});
      for (const int joint : {2 * leg, 2 * leg + 1})
        rod(whole[joint], kSegmentLength, kLostColor, joint);
    }
    for (const int joint : {2 * leg + 1, 2 * leg}) {
      if (const double length = condition_.SegmentLength(joint); length > 0)
        rod(segments_[joint], length, cut ? kDamageColor : healthy, joint);
    }
    for (const int joint : {2 * leg, 2 * leg + 1}) {
      if (condition_.SegmentLength(joint) == 0) continue;
      const bool broken = condition_.locked[joint] || condition_.strengths[joint] < 1;
      disc(segments_[joint].joint, broken ? 0.06 : 0.045, broken ? kDamageColor : healthy, joint);
      if (condition_.locked[joint]) shapes_.back().kind = kRectangle;
      disc(segments_[joint].joint, 0.016, kSkyColor, joint);
    }
  }

  const Posture& posture_;
  const Condition& condition_;
  std::array<Segment, kJoints> segments_;
  std::vector<Shape> shapes_;
};

}  // namespace

std::vector<Shape> DrawWalker(const Posture& posture, const Condition& condition) {
  std::vector<Shape> shapes = Painter(posture, condition).Paint();
  shapes.insert(shapes.begin(),
                {kRectangle, posture.place.x, 0, kViewWidth, kViewHeight, 0, kSkyColor});
  const double slope = condition.SlopeAngle();
  for (Shape& shape : shapes) {
    const Point level = {shape.x, shape.y};
    shape.x = level.x * std::cos(slope) - level.y * std::sin(slope);
    shape.y = level.x * std::sin(slope) + level.y * std::cos(slope);
    shape.angle += slope;
  }
  shapes.front().y += 0.33;
  shapes.front().angle = 0;
  return shapes;
}

}  // namespace spikeloop::walker
