#include "spikeloop/envs/soccer/pitch_picture.h"

#include <cmath>
#include <numbers>

namespace spikeloop {
namespace {

constexpr std::uint32_t kTurfColor = 0x2f6b4a;
constexpr std::uint32_t kSurroundColor = 0x1d4430;

std::vector<Shape> DrawFieldWithGoal() {
  using enum Shape::Kind;
  const double x = Pitch::kLength / 2;
  const double depth = Pitch::kGoalDepth;
  const double corner = Pitch::kCornerSide * std::numbers::sqrt2;
  std::vector<Shape> shapes = {
      {kRectangle, depth / 2, 0, 2 * x + depth + 0.06, Pitch::kWidth + 0.06, 0, kSurroundColor},
      {kRectangle, 0, 0, 2 * x, Pitch::kWidth, 0, kTurfColor},
      {kRectangle, x + depth / 2, 0, depth, Pitch::kGoalWidth, 0, 0x7fb394},
      {kRectangle, x, 0, 0.008, Pitch::kGoalWidth, 0, 0xffffff}};
  for (const double end : {-x, x}) {
    for (const double side : {-Pitch::kWidth / 2, Pitch::kWidth / 2})
      shapes.push_back(
          {kRectangle, end, side, corner, corner, std::numbers::pi / 4, kSurroundColor});
  }
  return shapes;
}

}  // namespace

std::vector<Shape> DrawPitch(const Pitch& pitch, bool has_goal) {
  using enum Shape::Kind;
  std::vector<Shape> shapes = {{kRectangle, 0, 0, Pitch::kLength, Pitch::kWidth, 0, kTurfColor}};
  if (has_goal) shapes = DrawFieldWithGoal();
  const double side = Pitch::kRobotSide;
  if (const std::optional<Pose> keeper = pitch.keeper())
    shapes.push_back({kRectangle, keeper->x, keeper->y, side, side, 0, 0x5aa9e6});
  const Pose robot = pitch.robot();
  const Pose ball = pitch.ball();
  const double nose_x = robot.x + 0.35 * side * std::cos(robot.heading);
  const double nose_y = robot.y + 0.35 * side * std::sin(robot.heading);
  shapes.insert(
      shapes.end(),
      {{kEllipse, ball.x, ball.y, Pitch::kBallDiameter, Pitch::kBallDiameter, 0, 0xff8c1a},
       {kRectangle, robot.x, robot.y, side, side, robot.heading, 0x22303c},
       {kRectangle, nose_x, nose_y, 0.3 * side, side, robot.heading, 0xf2d13d}});
  return shapes;
}

}  // namespace spikeloop
