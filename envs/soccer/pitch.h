// The physics of one soccer episode, in Box2D. Everything here is in metres, seconds and radians,
// with the origin at the centre of the field.
#pragma once

#include <array>
#include <memory>
#include <optional>

class b2Body;
class b2World;

namespace spikeloop {

struct Pose {
  double x = 0;
  double y = 0;
  double heading = 0;
};

/// All that acts on the robot for one frame. Wheel 0 is the left one.
struct Drive {
  std::array<float, 2> speed{};  ///< [m/s] The speed that each motor aims at.
  std::array<float, 2> force{};  ///< [N] The most force that each motor can give.
  float mass = 0;                ///< [kg]
  float traction = 0;            ///< [m/s²] The acceleration that the tyres' grip allows.
};

class Pitch {
 public:
  static constexpr double kLength = 1.5;
  static constexpr double kWidth = 1.3;
  static constexpr double kRobotSide = 0.075;
  static constexpr double kWheelBase = 0.070;
  static constexpr double kBallDiameter = 0.0427;
  static constexpr double kBallMass = 0.046;  // [kg]

  static constexpr double kGoalWidth = 0.4;  ///< The goal is in the middle of the east wall.
  static constexpr double kGoalDepth = 0.12;
  /// With a goal, a triangle with sides of this length keeps the ball out of each corner.
  static constexpr double kCornerSide = 0.07;
  static constexpr double kKeeperSpeed = 0.2;  // [m/s]

  enum class Game {
    kTouch,   ///< There is no goal, and the game is over when the robot touches the ball.
    kGoal,    ///< The game is over when the whole ball is in the goal.
    kKeeper,  ///< Likewise, but a keeper slides along the goal's mouth toward the ball.
  };

  Pitch(const Pose& robot, const Pose& ball, Game game = Game::kTouch);
  ~Pitch();

  /// Simulates `seconds` of motion, and stops early if the game is won.
  void Advance(const Drive& drive, double seconds);

  Pose robot() const;
  Pose ball() const;
  std::optional<Pose> keeper() const;
  /// The ground's speed under each wheel, as an encoder would read it.
  std::array<double, 2> wheel_speeds() const;
  /// Whether the robot touches the west, east, south and north walls.
  const std::array<bool, 4>& touching_walls() const { return touching_walls_; }
  /// How often the robot has come to touch a wall.
  int wall_contacts() const { return wall_contacts_; }
  bool touched_ball() const { return touched_ball_; }
  bool won() const;

 private:
  void AddGoal();
  void MoveKeeper(float seconds);
  void PushWheels(const Drive& drive, float seconds);
  void FeelContacts();

  Game game_;
  std::unique_ptr<b2World> world_;
  b2Body* keeper_ = nullptr;
  b2Body* robot_ = nullptr;
  b2Body* ball_ = nullptr;
  std::array<b2Body*, 4> walls_{};
  std::array<bool, 4> touching_walls_{};
  int wall_contacts_ = 0;
  bool touched_ball_ = false;
};

}  // namespace spikeloop
