#include "spikeloop/envs/soccer/pitch.h"

#include <box2d/box2d.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "spikeloop/envs/physics/warm_up.h"

namespace spikeloop {
namespace {

// Box2D is tuned for bodies of 0.1 to 10 units: in metres, its contact skin would be half the
// ball's radius, and nothing would bounce.
constexpr float kUnitsPerMetre = 25;
constexpr double kLongestStep = 0.01;  // [s] At full speed the robot moves a quarter of the ball.
constexpr double kWallThickness = 0.2;
constexpr int kVelocityIterations = 6;
constexpr int kPositionIterations = 2;
constexpr float kFriction = 0.2F;
constexpr float kBallDamping = 1;  // [1/s] A ball rolls as many metres as its speed is in m/s.
constexpr float kBallRestitution = 0.5F;

float Units(double metres) { return static_cast<float>(metres) * kUnitsPerMetre; }

Pose PoseOf(const b2Body& body) {
  return {body.GetPosition().x / kUnitsPerMetre, body.GetPosition().y / kUnitsPerMetre,
          body.GetAngle()};
}

b2Body* AddBody(b2World& world, b2BodyType type, const Pose& pose, const b2Shape& shape,
                float density) {
  b2BodyDef body_def;
  body_def.type = type;
  body_def.position.Set(Units(pose.x), Units(pose.y));
  body_def.angle = static_cast<float>(pose.heading);
  b2Body* body = world.CreateBody(&body_def);
  b2FixtureDef fixture;
  fixture.shape = &shape;
  fixture.density = density;
  fixture.friction = kFriction;
  fixture.restitution = 0.1F;
  body->CreateFixture(&fixture);
  return body;
}

b2PolygonShape Box(double width, double height) {
  b2PolygonShape box;
  box.SetAsBox(Units(width / 2), Units(height / 2));
  return box;
}

}  // namespace

Pitch::Pitch(const Pose& robot, const Pose& ball, Game game)
    : game_(game), world_(std::make_unique<b2World>(b2Vec2(0, 0))) {
  WarmUpBox2D();
  world_->SetAllowSleeping(false);
  world_->SetContinuousPhysics(false);  // Steps are too short for anything to tunnel.

  const double x = (kLength + kWallThickness) / 2;
  const double y = (kWidth + kWallThickness) / 2;
  const b2PolygonShape end = Box(kWallThickness, 2 * y);
  const b2PolygonShape side = Box(2 * x, kWallThickness);
  walls_ = {AddBody(*world_, b2_staticBody, {-x, 0}, end, 0),
            AddBody(*world_, b2_staticBody, {x, 0}, end, 0),
            AddBody(*world_, b2_staticBody, {0, -y}, side, 0),
            AddBody(*world_, b2_staticBody, {0, y}, side, 0)};

  robot_ = AddBody(*world_, b2_dynamicBody, robot, Box(kRobotSide, kRobotSide), 1);
  b2CircleShape disc;
  disc.m_radius = Units(kBallDiameter / 2);
  const double area = std::numbers::pi * disc.m_radius * disc.m_radius;
  ball_ = AddBody(*world_, b2_dynamicBody, ball, disc, static_cast<float>(kBallMass / area));
  // The ball lies still until it is touched, and a touch wakes it. Leaving it out of the solver
  // until then halves the cost of a step.
  ball_->SetAwake(false);
  if (game != Game::kTouch) AddGoal();
}

void Pitch::AddGoal() {
  const auto add_block = [](b2Body& wall, const Pose& centre, double width, double height) {
    b2PolygonShape box;
    box.SetAsBox(Units(width / 2), Units(height / 2),
                 wall.GetLocalPoint({Units(centre.x), Units(centre.y)}),
                 static_cast<float>(centre.heading));
    wall.CreateFixture(&box, 0)->SetFriction(kFriction);
  };
  b2Body& east = *walls_[1];
  east.DestroyFixture(east.GetFixtureList());
  const double x = (kLength + kWallThickness) / 2;
  const double flank = (kWidth - kGoalWidth) / 2 + kWallThickness;
  const double corner = kCornerSide * std::numbers::sqrt2;
  add_block(east, {x + kGoalDepth, 0}, kWallThickness, kWidth);
  for (const double side : {-1.0, 1.0}) {
    add_block(east, {x, side * (kGoalWidth + flank) / 2}, kWallThickness, flank);
    add_block(east, {kLength / 2, side * kWidth / 2, std::numbers::pi / 4}, corner, corner);
    add_block(*walls_[0], {-kLength / 2, side * kWidth / 2, std::numbers::pi / 4}, corner, corner);
  }
  ball_->SetLinearDamping(kBallDamping);
  ball_->SetAngularDamping(kBallDamping);
  ball_->GetFixtureList()->SetRestitution(kBallRestitution);
  if (game_ == Game::kKeeper) {
    keeper_ = AddBody(*world_, b2_kinematicBody, {(kLength - kRobotSide) / 2, 0},
                      Box(kRobotSide, kRobotSide), 0);
  }
}

void Pitch::MoveKeeper(float seconds) {
  const float reach = Units((kGoalWidth - kRobotSide) / 2);
  const float way = std::clamp(ball_->GetPosition().y, -reach, reach) - keeper_->GetPosition().y;
  const float most = Units(kKeeperSpeed);
  keeper_->SetLinearVelocity({0, std::clamp(way / seconds, -most, most)});
}

bool Pitch::won() const {
  return game_ == Game::kTouch ? touched_ball_ : ball().x > (kLength + kBallDiameter) / 2;
}

Pitch::~Pitch() = default;

void Pitch::Advance(const Drive& drive, double seconds) {
  if (robot_->GetMass() != drive.mass) {
    const float side = Units(kRobotSide);
    const b2MassData mass = {drive.mass, {0, 0}, drive.mass * side * side / 6};
    robot_->SetMassData(&mass);
  }
  const int steps = static_cast<int>(std::ceil(seconds / kLongestStep - 1e-9));
  const auto step_seconds = static_cast<float>(seconds / steps);
  for (int step = 0; step < steps && !won(); ++step) {
    if (keeper_ != nullptr) MoveKeeper(step_seconds);
    PushWheels(drive, step_seconds);
    world_->Step(step_seconds, kVelocityIterations, kPositionIterations);
    FeelContacts();
  }
}

// Finds the impulses that would bring both wheels to their aims and stop any slide in one step, and
// gives as much of them as motors and grip allow.
void Pitch::PushWheels(const Drive& drive, float seconds) {
  const b2Vec2 ahead = robot_->GetWorldVector({1, 0});
  const b2Vec2 leftward = robot_->GetWorldVector({0, 1});
  const b2Vec2 velocity = robot_->GetLinearVelocity();
  const float arm = Units(kWheelBase / 2);
  const float aim_speed = (drive.speed[0] + drive.speed[1]) / 2 * kUnitsPerMetre;
  const float aim_spin = (drive.speed[1] - drive.speed[0]) / 2 * kUnitsPerMetre / arm;
  const float push = drive.mass * (aim_speed - b2Dot(velocity, ahead));
  const float twist = robot_->GetInertia() * (aim_spin - robot_->GetAngularVelocity()) / arm;

  const float grip = drive.mass * drive.traction * kUnitsPerMetre * seconds;
  const auto wheel = [&](int index, float wanted) {
    const float most = std::min(grip / 2, drive.force[index] * kUnitsPerMetre * seconds);
    return std::clamp(wanted, -most, most);
  };
  const float left = wheel(0, (push - twist) / 2);
  const float right = wheel(1, (push + twist) / 2);
  const float sideways = std::clamp(-drive.mass * b2Dot(velocity, leftward), -grip, grip);
  robot_->ApplyLinearImpulseToCenter((left + right) * ahead + sideways * leftward, true);
  robot_->ApplyAngularImpulse((right - left) * arm, true);
}

void Pitch::FeelContacts() {
  std::array<bool, 4> touching{};
  for (const b2ContactEdge* edge = robot_->GetContactList(); edge != nullptr; edge = edge->next) {
    if (!edge->contact->IsTouching()) continue;
    touched_ball_ |= edge->other == ball_;
    for (std::size_t wall = 0; wall < walls_.size(); ++wall) {
      touching[wall] |= edge->other == walls_[wall];
    }
  }
  for (std::size_t wall = 0; wall < walls_.size(); ++wall) {
    if (touching[wall] && !touching_walls_[wall]) ++wall_contacts_;
  }
  touching_walls_ = touching;
}

Pose Pitch::robot() const { return PoseOf(*robot_); }

Pose Pitch::ball() const { return PoseOf(*ball_); }

std::optional<Pose> Pitch::keeper() const {
  return keeper_ != nullptr ? std::optional(PoseOf(*keeper_)) : std::nullopt;
}

std::array<double, 2> Pitch::wheel_speeds() const {
  const double speed =
      b2Dot(robot_->GetLinearVelocity(), robot_->GetWorldVector({1, 0})) / kUnitsPerMetre;
  const double turn = robot_->GetAngularVelocity() * kWheelBase / 2;
  return {speed - turn, speed + turn};
}

}  // namespace spikeloop
