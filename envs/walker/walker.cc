#include "spikeloop/envs/walker/walker.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"
#include "spikeloop/envs/even_spikes.h"
#include "spikeloop/envs/walker/walker_picture.h"

namespace spikeloop {
namespace walker {
namespace {

constexpr int kValueChannels = 7;
constexpr int kFootChannels = 2;
// The values at the ends of a port.
constexpr double kSensedJointSpeed = 1.5 * kTopJointSpeed;
constexpr double kSensedTilt = 0.9;
constexpr double kSensedSpin = 4.5;

constexpr double kOverturned = 1.3;        ///< [rad] The pitch that ends an episode.
constexpr double kStartScatter = 0.1;      ///< [rad] How far a joint may start from its rest.
constexpr double kStartClearance = 0.015;  ///< [m]

enum Metric { kScore, kSpeed, kFalls };

Posture StartingPosture(const Condition& condition, Random& random) {
  Posture posture;
  for (int i = 0; i < kJoints; ++i) {
    const double angle = random.Uniform(-kStartScatter, kStartScatter);
    posture.angles[i] = condition.locked[i] ? 0 : angle;
  }
  const std::array<Segment, kJoints> segments = SegmentsOf(posture, condition);
  double lowest = -kTorsoHeight / 2;
  for (int i = 0; i < kJoints; ++i)
    lowest = std::min(lowest, segments[i].At(condition.SegmentLength(i)).y - kLegRadius);
  posture.place.y = kStartClearance - lowest;
  return posture;
}

Drives DrivesOf(std::span<const Spike> actuators) {
  std::array<int, kJoints> leads{};
  for (const Spike& spike : actuators) leads[spike.channel / 2] += spike.channel % 2 == 0 ? -1 : 1;
  Drives drives;
  for (int i = 0; i < kJoints; ++i)
    drives[i] = static_cast<std::int8_t>(std::clamp(leads[i], -kFullDrive, kFullDrive));
  return drives;
}

}  // namespace
}  // namespace walker

void WalkerSettings::Declare(Fields& fields) {
  fields.Integer("frame_ticks", frame_ticks, {1, limits::kFrameTicks}, "ticks",
                 "The length of a frame, which is the time between two motor commands.");
  fields.Number("tick_seconds", tick_seconds, {0.001, 0.02}, "s",
                "The time that passes for the robot in one tick.");
  fields.Number("episode_seconds", episode_seconds, {0.1, 60}, "s",
                "The robot is put back on its feet after this long.");
  fields.Number("reference_speed", reference_speed, {0.01, 100}, "m/s",
                "The speed that earns a score of 1.");
  condition.Declare(fields);
}

Walker::Walker(const WalkerSettings& settings, Random random)
    : settings_(Checked(settings)),
      episode_frames_(
          static_cast<std::size_t>(std::ceil(settings_.episode_seconds / frame_seconds() - 1e-9))),
      placing_(random.Derive("placing")) {
  StartEpisode(settings_.condition);
}

BodyDescription Walker::Describe() const {
  Wiring wiring = {.punishment_cost = 1};
  for (int joint = 0; joint < walker::kJoints; ++joint) {
    const std::string name = walker::JointName(joint);
    wiring.sensors.push_back({name + "_angle", walker::kValueChannels});
    wiring.sensors.push_back({name + "_speed", walker::kValueChannels});
    if (joint % 2 == 1)
      wiring.sensors.push_back({walker::LegName(joint / 2) + "_foot", walker::kFootChannels});
    wiring.actuators.push_back({.name = name, .size = 2, .graded = true});
  }
  wiring.sensors.push_back({"tilt", walker::kValueChannels});
  wiring.sensors.push_back({"tilt_speed", walker::kValueChannels});
  return {.wiring = std::move(wiring),
          .frame_ticks = settings_.frame_ticks,
          .tick_seconds = settings_.tick_seconds,
          .metrics = {{"score", "", "The speed as a share of the reference speed."},
                      {"speed", "m/s", "How fast the robot gains new ground."},
                      {"falls", "per episode", "Share of episodes in which the robot overturns."}}};
}

void Walker::Step(std::span<const Spike> actuators, Frame& frame) {
  const auto add = [&](walker::Metric metric, double value) {
    metrics_[metric].sum += value;
    ++metrics_[metric].count;
  };
  const double before = posture_.place.x;
  const double furthest = furthest_;
  const double credited = credited_;
  Play({walker::DrivesOf(actuators), settings_.condition});
  add(walker::kScore,
      std::min((credited_ - credited) / (settings_.reference_speed * frame_seconds()), 1.0));
  add(walker::kSpeed, (furthest_ - furthest) / frame_seconds());

  if (const auto moved = static_cast<float>(posture_.place.x - before); moved != 0)
    (moved > 0 ? frame.rewards : frame.punishments).push_back({.weight = std::abs(moved)});
  const bool fell = std::abs(posture_.pitch) > walker::kOverturned;
  const bool strayed = std::abs(posture_.place.x) > walker::Skeleton::kGroundReach / 2;
  if (fell || strayed || moments_.size() >= episode_frames_) {
    if (fell) frame.punishments.emplace_back();
    frame.end = fell ? EpisodeEnd::kTerminated : EpisodeEnd::kTruncated;
    add(walker::kFalls, fell ? 1 : 0);
    StartEpisode(settings_.condition);
  }
  Sense(posture_, frame);
}

void Walker::Play(const Moment& moment) {
  moments_.push_back(moment);
  skeleton_->Advance(moment.drives, moment.condition, frame_seconds());
  posture_ = skeleton_->posture();
  furthest_ = std::max(furthest_, posture_.place.x);
  credited_ = std::min(furthest_, credited_ + settings_.reference_speed * frame_seconds());
}

void Walker::StartEpisode(const walker::Condition& condition) {
  episode_start_ = placing_;
  start_condition_ = condition;
  moments_.clear();
  furthest_ = credited_ = 0;
  skeleton_.emplace(walker::StartingPosture(condition, placing_), condition);
  posture_ = skeleton_->posture();
}

void Walker::Sense(const walker::Posture& posture, Frame& frame) const {
  EvenSpikes even(settings_.frame_ticks, 5 * walker::kJoints);
  int first = 0;
  const auto show = [&](double place, int channels = walker::kValueChannels) {
    even.AddPlace(std::exchange(first, first + channels), channels, place);
  };
  for (int joint = 0; joint < walker::kJoints; ++joint) {
    show(posture.angles[joint] / walker::kJointReach);
    show(posture.speeds[joint] / walker::kSensedJointSpeed);
    if (joint % 2 == 1) show(skeleton_->Stands(joint / 2) ? 1 : -1, walker::kFootChannels);
  }
  show((posture.pitch + skeleton_->condition().SlopeAngle()) / walker::kSensedTilt);
  show(posture.spin / walker::kSensedSpin);
  even.Write(frame.sensors);
}

std::vector<Shape> Walker::Draw() const {
  return walker::DrawWalker(posture_, skeleton_->condition());
}

void Walker::Persist(Archive& archive) {
  episode_start_.Persist(archive);
  start_condition_.Persist(archive);
  walker::Condition last = start_condition_;
  archive.List(moments_, episode_frames_ - 1, [&](Moment& moment) {
    for (std::int8_t& drive : moment.drives)
      archive.Value(drive, -walker::kFullDrive, walker::kFullDrive);
    bool changed = moment.condition != last;
    archive.Value(changed);
    if (changed) {
      moment.condition.Persist(archive);
      last = moment.condition;
    }
    moment.condition = last;
  });
  if (archive.restoring()) {
    const std::vector<Moment> moments = std::move(moments_);
    placing_ = episode_start_;
    StartEpisode(start_condition_);
    for (const Moment& moment : moments) Play(moment);
  }
  spikeloop::Persist(archive, metrics_);
}

}  // namespace spikeloop
