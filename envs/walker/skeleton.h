// The physics of one episode of the walker, in Box2D.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "spikeloop/envs/walker/anatomy.h"

class b2Body;
class b2RevoluteJoint;
class b2World;

namespace spikeloop::walker {

/// A motor turns at its top speed when one of its actuators leads the other by this many spikes.
constexpr int kFullDrive = 3;
/// For each joint, a number from −kFullDrive to kFullDrive.
using Drives = std::array<std::int8_t, kJoints>;

class Skeleton {
 public:
  /// [m] The ground reaches this far either way.
  static constexpr double kGroundReach = 1000;

  Skeleton(const Posture& posture, const Condition& condition);
  ~Skeleton();

  void Advance(const Drives& drives, const Condition& condition, double seconds);

  Posture posture() const;
  const Condition& condition() const { return condition_; }
  /// Whether the leg's foot touches the ground. A leg without a shin has no foot.
  bool Stands(int leg) const;

 private:
  /// Makes a new world, which is the only way to change the legs' lengths.
  void Build(const Posture& posture);
  void ApplyLoadAndGround();
  void SetMotors(const Drives& drives);

  Condition condition_;
  std::unique_ptr<b2World> world_;
  b2Body* torso_ = nullptr;
  std::array<b2RevoluteJoint*, kJoints> joints_{};
};

}  // namespace spikeloop::walker
