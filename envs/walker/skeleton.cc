#include "spikeloop/envs/walker/skeleton.h"

#include <box2d/box2d.h>

#include <algorithm>
#include <cmath>

#include "spikeloop/envs/physics/warm_up.h"

namespace spikeloop::walker {
namespace {

constexpr double kGravity = 9.81;
constexpr double kTorsoMass = 5;
constexpr double kMotorMass = 0.4;  ///< It sits in the joint, and stays when the segment is lost.
constexpr double kSegmentMass = 0.35;
/// [kg m²] That of a motor's gears. Without it, Box2D would need many more iterations.
constexpr double kMotorInertia = 0.03;
constexpr double kMotorTorque = 16;
constexpr float kLockTorque = 200;
constexpr float kLockRate = 20;  ///< [1/s] How fast a locked joint returns to its rest.

constexpr double kLongestSubstep = 0.01;
constexpr int kSpeedIterations = 8;
constexpr int kPlaceIterations = 3;

float Single(double value) { return static_cast<float>(value); }
b2Vec2 VectorOf(Point point) { return {Single(point.x), Single(point.y)}; }

/// The robot's parts touch only the ground.
void AddSkin(b2Body& body, const b2Shape& shape) {
  b2FixtureDef fixture;
  fixture.shape = &shape;
  fixture.filter.groupIndex = -1;
  body.CreateFixture(&fixture);
}

b2Body* AddPart(b2World& world, Point place, double angle) {
  b2BodyDef part;
  part.type = b2_dynamicBody;
  part.position = VectorOf(place);
  part.angle = Single(angle);
  return world.CreateBody(&part);
}

/// The ground is flat, so only a segment's far end can be the first to touch it.
b2Body* AddSegment(b2World& world, const Segment& segment, double length) {
  b2Body* body = AddPart(world, segment.joint, segment.angle);
  b2CircleShape end;
  end.m_p = VectorOf({0, -length});
  end.m_radius = Single(kLegRadius);
  if (length > 0) AddSkin(*body, end);
  const double rod = kSegmentMass * length / kSegmentLength;
  const b2MassData mass = {Single(kMotorMass + rod),
                           VectorOf({0, -rod * length / 2 / (kMotorMass + rod)}),
                           Single(kMotorInertia + rod * length * length / 3)};
  body->SetMassData(&mass);
  return body;
}

}  // namespace

Skeleton::Skeleton(const Posture& posture, const Condition& condition) : condition_(condition) {
  WarmUpBox2D();
  Build(posture);
}

Skeleton::~Skeleton() = default;

void Skeleton::Build(const Posture& posture) {
  world_ = std::make_unique<b2World>(b2Vec2(0, 0));
  world_->SetAllowSleeping(false);
  world_->SetContinuousPhysics(false);  // The ground is too thick for anything to tunnel.

  const b2BodyDef fixed;
  b2PolygonShape box;
  box.SetAsBox(Single(kGroundReach), 5, {0, -5}, 0);
  world_->CreateBody(&fixed)->CreateFixture(&box, 0);

  torso_ = AddPart(*world_, posture.place, posture.pitch);
  box.SetAsBox(Single(kTorsoLength / 2), Single(kTorsoHeight / 2));
  AddSkin(*torso_, box);
  torso_->SetLinearVelocity(VectorOf(posture.velocity));
  torso_->SetAngularVelocity(Single(posture.spin));

  const std::array<Segment, kJoints> segments = SegmentsOf(posture, condition_);
  for (int i = 0; i < kJoints; ++i) {
    b2Body* const parent = i % 2 == 0 ? torso_ : joints_[i - 1]->GetBodyB();
    b2Body* const body = AddSegment(*world_, segments[i], condition_.SegmentLength(i));
    const float spin = parent->GetAngularVelocity() + Single(posture.speeds[i]);
    body->SetAngularVelocity(spin);
    body->SetLinearVelocity(parent->GetLinearVelocityFromWorldPoint(body->GetPosition()) +
                            b2Cross(spin, body->GetWorldCenter() - body->GetPosition()));
    b2RevoluteJointDef joint;
    joint.Initialize(parent, body, body->GetPosition());
    joint.referenceAngle = Single(RestAngle(i));
    joint.enableLimit = joint.enableMotor = true;
    joint.lowerAngle = Single(-kJointReach);
    joint.upperAngle = Single(kJointReach);
    joints_[i] = static_cast<b2RevoluteJoint*>(world_->CreateJoint(&joint));
  }
  ApplyLoadAndGround();
}

// The ground stays level, and gravity tilts.
void Skeleton::ApplyLoadAndGround() {
  const double slope = condition_.SlopeAngle();
  world_->SetGravity(VectorOf({-kGravity * std::sin(slope), -kGravity * std::cos(slope)}));
  const double mass = kTorsoMass + condition_.payload;
  const b2MassData torso = {Single(mass), {0, 0}, Single(mass * kTorsoLength * kTorsoLength / 12)};
  torso_->SetMassData(&torso);
  for (b2Body* body = world_->GetBodyList(); body != nullptr; body = body->GetNext()) {
    if (b2Fixture* skin = body->GetFixtureList()) skin->SetFriction(Single(condition_.friction));
  }
  for (b2Contact* each = world_->GetContactList(); each != nullptr; each = each->GetNext())
    each->ResetFriction();
}

void Skeleton::SetMotors(const Drives& drives) {
  for (int i = 0; i < kJoints; ++i) {
    b2RevoluteJoint& joint = *joints_[i];
    const double strength = condition_.strengths[i];
    const bool locked = condition_.locked[i];
    joint.SetMotorSpeed(locked ? -kLockRate * joint.GetJointAngle()
                               : Single(strength * kTopJointSpeed * drives[i] / kFullDrive));
    joint.SetMaxMotorTorque(locked ? kLockTorque : Single(strength * kMotorTorque));
  }
}

void Skeleton::Advance(const Drives& drives, const Condition& condition, double seconds) {
  if (condition != condition_) {
    if (std::exchange(condition_, condition).lengths != condition.lengths) Build(posture());
    ApplyLoadAndGround();
  }
  const int steps = static_cast<int>(std::ceil(seconds / kLongestSubstep - 1e-9));
  for (int step = 0; step < steps; ++step) {
    SetMotors(drives);
    world_->Step(Single(seconds / steps), kSpeedIterations, kPlaceIterations);
  }
}

Posture Skeleton::posture() const {
  Posture posture = {.place = {torso_->GetPosition().x, torso_->GetPosition().y},
                     .velocity = {torso_->GetLinearVelocity().x, torso_->GetLinearVelocity().y},
                     .pitch = torso_->GetAngle(),
                     .spin = torso_->GetAngularVelocity()};
  for (int i = 0; i < kJoints; ++i) {
    posture.angles[i] = joints_[i]->GetJointAngle();
    posture.speeds[i] = joints_[i]->GetJointSpeed();
  }
  return posture;
}

bool Skeleton::Stands(int leg) const {
  const b2ContactEdge* edge = joints_[2 * leg + 1]->GetBodyB()->GetContactList();
  return edge != nullptr && edge->contact->IsTouching();
}

}  // namespace spikeloop::walker
