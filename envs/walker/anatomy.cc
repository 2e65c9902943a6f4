#include "spikeloop/envs/walker/anatomy.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace spikeloop::walker {
namespace {

constexpr Range kStrengths = {0, 2};
constexpr Range kLengths = {0.1, 1};
constexpr Range kPayloads = {0, 20};
constexpr Range kFrictions = {0, 2};
constexpr Range kSlopes = {-30, 30};

}  // namespace

double Condition::SegmentLength(int joint) const {
  return kSegmentLength * std::clamp(2 * lengths[joint / 2] - joint % 2, 0.0, 1.0);
}

double Condition::SlopeAngle() const { return slope * std::numbers::pi / 180; }

void Condition::Declare(Fields& fields) {
  for (int leg = 0; leg < kLegs; ++leg) {
    fields
        .Number(LegName(leg) + "_length", lengths[leg], kLengths, "",
                "The share of the leg that is left. At 0.5 it ends at the knee.")
        .Live();
    for (const int joint : {2 * leg, 2 * leg + 1}) {
      fields
          .Number(JointName(joint) + "_strength", strengths[joint], kStrengths, "",
                  "Scales the motor's speed and torque. At 0 the joint swings freely.")
          .Live();
      fields.Flag(JointName(joint) + "_locked", locked[joint], "Holds the joint at its rest.")
          .Live();
    }
  }
  fields.Number("payload", payload, kPayloads, "kg", "A load on the robot, which itself has 11 kg.")
      .Live();
  fields.Number("friction", friction, kFrictions, "", "The ground's coefficient of friction.")
      .Live();
  fields.Number("slope", slope, kSlopes, "degrees", "How steeply the ground rises.").Live();
}

void Condition::Persist(Archive& archive) {
  const auto within = [&](double& value, Range range) {
    archive.Value(value, range.min, range.max);
  };
  for (double& strength : strengths) within(strength, kStrengths);
  for (bool& flag : locked) archive.Value(flag);
  for (double& length : lengths) within(length, kLengths);
  within(payload, kPayloads);
  within(friction, kFrictions);
  within(slope, kSlopes);
}

Point Segment::At(double distance) const {
  return {joint.x + distance * std::sin(angle), joint.y - distance * std::cos(angle)};
}

std::array<Segment, kJoints> SegmentsOf(const Posture& posture, const Condition& condition) {
  std::array<Segment, kJoints> segments;
  for (int hip = 0; hip < kJoints; hip += 2) {
    const int knee = hip + 1;
    const double along = HipPlace(hip / 2);
    segments[hip] = {{posture.place.x + along * std::cos(posture.pitch),
                      posture.place.y + along * std::sin(posture.pitch)},
                     posture.pitch + RestAngle(hip) + posture.angles[hip]};
    segments[knee] = {segments[hip].At(condition.SegmentLength(hip)),
                      segments[hip].angle + RestAngle(knee) + posture.angles[knee]};
  }
  return segments;
}

}  // namespace spikeloop::walker
