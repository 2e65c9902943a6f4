// The build of the walker, and the ways in which it can be damaged. Everything is in metres,
// kilograms, seconds and radians. x points forward along the ground, and y away from it.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "spikeloop/core/settings.h"

namespace spikeloop::walker {

constexpr int kLegs = 4;
/// Joint 2k is the hip of leg k, and joint 2k + 1 its knee. Each moves the segment of its number.
constexpr int kJoints = 2 * kLegs;

constexpr std::array<std::string_view, kLegs> kLegNames = {"front_left", "front_right", "hind_left",
                                                           "hind_right"};
inline std::string LegName(int leg) { return std::string(kLegNames[leg]); }
inline std::string JointName(int joint) {
  return LegName(joint / 2) + (joint % 2 == 0 ? "_hip" : "_knee");
}

constexpr double kTorsoLength = 0.9;
constexpr double kTorsoHeight = 0.14;
constexpr double kSegmentLength = 0.22;  ///< Of a whole thigh, and of a whole shin.
constexpr double kLegRadius = 0.03;
constexpr double kJointReach = 0.8;  ///< How far a joint can turn either way from its rest.
constexpr double kTopJointSpeed = 5;

/// Where a leg's hip is along the torso.
constexpr double HipPlace(int leg) { return leg < 2 ? 0.36 : -0.36; }
/// The angle at which a joint rests, anticlockwise from hanging straight. The knees point backward.
constexpr double RestAngle(int joint) { return joint % 2 == 0 ? -0.45 : 0.9; }

/// The live settings, which are all that can change about the robot and its ground.
struct Condition {
  std::array<double, kJoints> strengths = {1, 1, 1, 1, 1, 1, 1, 1};
  std::array<bool, kJoints> locked = {};
  std::array<double, kLegs> lengths = {1, 1, 1, 1};
  double payload = 0;
  double friction = 0.9;
  double slope = 0;  ///< [degrees]

  /// What is left of a segment. A leg loses its shin first, and then its thigh.
  double SegmentLength(int joint) const;
  double SlopeAngle() const;

  void Declare(Fields& fields);
  /// Box2D aborts on values that make no sense, so restoring checks the range of each.
  void Persist(Archive& archive);

  bool operator==(const Condition&) const = default;
};

struct Point {
  double x = 0;
  double y = 0;
};

/// Where the robot is, and how it moves.
struct Posture {
  Point place;  ///< Of the torso's centre.
  Point velocity;
  double pitch = 0;  ///< Anticlockwise from lying parallel to the ground.
  double spin = 0;
  std::array<double, kJoints> angles = {};  ///< Each is measured from the joint's rest.
  std::array<double, kJoints> speeds = {};
};

/// A thigh or a shin.
struct Segment {
  Point joint;
  double angle = 0;  ///< Anticlockwise from pointing at the ground.

  /// Returns the point that lies `distance` from the joint along the segment.
  Point At(double distance) const;
};

std::array<Segment, kJoints> SegmentsOf(const Posture& posture, const Condition& condition);

}  // namespace spikeloop::walker
