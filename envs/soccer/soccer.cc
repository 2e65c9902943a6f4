#include "spikeloop/envs/soccer/soccer.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/soccer/pitch_picture.h"

namespace spikeloop {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kSpeedPerSpike = 0.1;  // [m/s]
constexpr int kTopTarget = 10;          // [spikes]
constexpr double kMotorForce = 2;       // [N] A healthy robot is held back by grip, not by this.
constexpr double kLeastDistance = 0.2;  // [m] Between robot and ball, when an episode starts.
constexpr double kMargin = 0.06;        // [m] From the walls, when an episode starts.
constexpr double kGoalMargin =
    0.2;  // [m] With a goal, the robot must be able to get behind the ball.
constexpr Pose kGoalCentre = {Pitch::kLength / 2, 0};

constexpr Range kMassRange = {0.05, 20};
constexpr Range kTractionRange = {0, 50};
constexpr Range kStrengthRange = {0, 2};

constexpr int kDirections = 16;
constexpr int kWalls = 4;
constexpr int kSpeeds = 11;
constexpr int kFirstWall = kDirections;
constexpr int kFirstSpeed = kFirstWall + kWalls;
constexpr int kFirstHeading = kFirstSpeed + 2 * kSpeeds;
/// [m] The distance between the centres that each channel of ball_distance prefers.
constexpr std::array kDistances = {0.06, 0.09, 0.13, 0.18, 0.26, 0.38, 0.55, 0.8};
constexpr int kFirstGoal = kFirstHeading + kDirections;
constexpr int kFirstDistance = kFirstGoal + kDirections;
constexpr int kFirstKeeper = kFirstDistance + kDistances.size();

enum SoccerMetric { kSoccerScore, kTimeToBall, kWallContacts, kTimeToGoal };

double DistanceBetween(const Pose& a, const Pose& b) {
  return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
}

/// Sector 0 is centred on angle 0.
int SectorOf(double angle) {
  const auto sector = static_cast<std::int64_t>(std::floor(angle / kTurn * kDirections + 0.5));
  return static_cast<int>((sector % kDirections + kDirections) % kDirections);
}

/// A value between those that two channels prefer.
struct Blend {
  int channel = 0;
  int next = 0;
  double share = 0;  ///< How near it is to `next`, from 0 to 1.

  /// Moves that share of the channel's spikes to the next one, at even intervals.
  void Apply(Spikes& spikes) const {
    double owed = 0.5;
    for (Spike& spike : spikes) {
      if (spike.channel != channel || (owed += share) < 1) continue;
      owed -= 1;
      spike.channel = next;
    }
  }
};

Blend BlendOfAngle(int first, double angle) {
  const double place = angle / kTurn * kDirections;
  const double below = std::floor(place);
  const int sector = SectorOf(below * kTurn / kDirections);
  return {first + sector, first + (sector + 1) % kDirections, place - below};
}

Blend BlendOfDistance(double distance) {
  const auto* above = std::upper_bound(kDistances.begin() + 1, kDistances.end() - 1, distance);
  const int next = kFirstDistance + static_cast<int>(above - kDistances.begin());
  return {next - 1, next, std::clamp((distance - above[-1]) / (*above - above[-1]), 0.0, 1.0)};
}

int SpeedBinOf(double speed) {
  return static_cast<int>(std::lround((std::clamp(speed, -1.0, 1.0) + 1) / 2 * (kSpeeds - 1)));
}

Pose RandomPose(Random& random, double margin) {
  const double x = Pitch::kLength / 2 - margin;
  const double y = Pitch::kWidth / 2 - margin;
  return {random.Uniform(-x, x), random.Uniform(-y, y), random.Uniform(0, kTurn)};
}

/// Box2D aborts on values that make no sense, so none may get in from a file.
void PersistDrive(Archive& archive, Drive& drive) {
  const auto within = [&](float& value, double min, double max) {
    archive.Value(value, static_cast<float>(min), static_cast<float>(max));
  };
  for (float& speed : drive.speed) within(speed, -kStrengthRange.max, kStrengthRange.max);
  for (float& force : drive.force) within(force, 0, kMotorForce * kStrengthRange.max);
  within(drive.mass, kMassRange.min, kMassRange.max);
  within(drive.traction, kTractionRange.min, kTractionRange.max);
}

}  // namespace

void SoccerSettings::Declare(Fields& fields) {
  fields.Integer("frame_ticks", frame_ticks, {1, limits::kFrameTicks}, "ticks",
                 "The length of a frame, which is the time between two motor commands.");
  fields.Number("tick_seconds", tick_seconds, {0.001, 0.02}, "s",
                "The time that passes for the robot in one tick.");
  fields.Number("episode_seconds", episode_seconds, {0.1, 60}, "s",
                "The time that the robot has to reach the ball.");
  fields
      .Number("wall_punishment", wall_punishment, {0, 100}, "",
              "Weight of a punishment for meeting a wall. 0 sends none.")
      .Live();
  fields.Number("mass", mass, kMassRange, "kg", "Mass of the robot.").Live();
  fields
      .Number("traction", traction, kTractionRange, "m/s^2",
              "Acceleration that the tyres' grip allows.")
      .Live();
  fields
      .Number("left_strength", left_strength, kStrengthRange, "",
              "Scales the left motor's speed and force.")
      .Live();
  fields
      .Number("right_strength", right_strength, kStrengthRange, "",
              "Scales the right motor's speed and force.")
      .Live();
  code.Declare(fields);
  fields.Choice("task", task, {"ball", "goal"},
                "Whether the robot has to touch the ball, or to push it into the goal.");
  fields.Flag("keeper", keeper, "A keeper slides along the goal's mouth toward the ball.");
  fields.Number("goal_seconds", goal_seconds, {0.1, 60}, "s",
                "The time that the robot has to score, from its first touch of the ball.");
  fields
      .Number("progress_reward", progress_reward, {0, 100}, "per m",
              "Reward for bringing the ball nearer to the goal than it has been in the episode.")
      .Live();
}

Soccer::Soccer(const SoccerSettings& settings, Random random)
    : settings_(Checked(settings)),
      placing_(random.Derive("placing")),
      firing_(random.Derive("firing")),
      metrics_(has_goal() ? kTimeToGoal + 1 : kTimeToGoal) {
  if (settings_.keeper && !has_goal()) throw KeyError("keeper", "a keeper needs the task goal");
  StartEpisode();
}

std::size_t Soccer::FramesOf(double seconds) const {
  return static_cast<std::size_t>(std::ceil(seconds / frame_seconds() - 1e-9));
}

BodyDescription Soccer::Describe() const {
  BodyDescription description = {
      .wiring =
          {.sensors = {{"ball", kDirections},
                       {"wall", kWalls},
                       {"left_wheel", kSpeeds},
                       {"right_wheel", kSpeeds},
                       {"heading", kDirections}},
           .actuators = {{"left_faster"}, {"left_slower"}, {"right_faster"}, {"right_slower"}}},
      .frame_ticks = settings_.frame_ticks,
      .tick_seconds = settings_.tick_seconds,
      .metrics = {{"score", "", "Share of episodes that end on the ball."},
                  {"time_to_ball", "s", "Length of the episodes that end on the ball."},
                  {"wall_contacts", "per episode", "Times that the robot meets a wall."}}};
  if (!has_goal()) return description;
  Ports& sensors = description.wiring.sensors;
  sensors.push_back({"goal", kDirections});
  sensors.push_back({"ball_distance", kFirstKeeper - kFirstDistance});
  if (settings_.keeper) sensors.push_back({"keeper", kDirections});
  description.metrics[kSoccerScore].help = "Share of episodes that end with a goal.";
  description.metrics[kTimeToBall].help = "Time until the first touch, in the episodes with one.";
  description.metrics.push_back(
      {"time_to_goal", "s", "Length of the episodes that end with a goal."});
  return description;
}

void Soccer::Step(std::span<const Spike> actuators, Frame& frame) {
  const int contacts_before = pitch_->wall_contacts();
  const double progress = Play(Steer(actuators));
  if (pitch_->wall_contacts() > contacts_before && settings_.wall_punishment > 0) {
    frame.punishments.push_back({.weight = static_cast<float>(settings_.wall_punishment)});
  }
  if (const auto weight = static_cast<float>(settings_.progress_reward * progress); weight > 0)
    frame.rewards.push_back({.weight = weight});
  if (pitch_->won() || episode_drives_.size() >= last_frame_) {
    EndEpisode(frame);
    StartEpisode();
  }
  Sense(frame);
  now_ += settings_.frame_ticks;
}

double Soccer::Play(const Drive& drive) {
  pitch_->Advance(episode_drives_.emplace_back(drive), frame_seconds());
  if (touch_frame_ == 0 && pitch_->touched_ball()) {
    touch_frame_ = episode_drives_.size();
    last_frame_ = touch_frame_ + FramesOf(settings_.goal_seconds);
  }
  if (!has_goal()) return 0;
  const double before = nearest_;
  nearest_ = std::min(nearest_, DistanceBetween(pitch_->ball(), kGoalCentre));
  return before - nearest_;
}

Drive Soccer::Steer(std::span<const Spike> actuators) {
  for (const Spike& spike : actuators)
    targets_[spike.channel / 2] += spike.channel % 2 == 0 ? 1 : -1;
  Drive drive{.mass = static_cast<float>(settings_.mass),
              .traction = static_cast<float>(settings_.traction)};
  for (int wheel = 0; wheel < 2; ++wheel) {
    const double strength = wheel == 0 ? settings_.left_strength : settings_.right_strength;
    targets_[wheel] = std::clamp(targets_[wheel], -kTopTarget, kTopTarget);
    drive.speed[wheel] = static_cast<float>(targets_[wheel] * kSpeedPerSpike * strength);
    drive.force[wheel] = static_cast<float>(kMotorForce * strength);
  }
  return drive;
}

void Soccer::StartEpisode() {
  episode_start_ = placing_;
  episode_drives_.clear();
  targets_ = {};
  last_frame_ = FramesOf(settings_.episode_seconds);
  touch_frame_ = 0;
  using enum Pitch::Game;
  const double margin = has_goal() ? kGoalMargin : kMargin;
  for (;;) {
    const Pose robot = RandomPose(placing_, margin);
    const Pose ball = RandomPose(placing_, margin);
    const double dx = ball.x - robot.x;
    const double dy = ball.y - robot.y;
    if (dx * dx + dy * dy >= kLeastDistance * kLeastDistance) {
      pitch_.emplace(robot, ball, settings_.keeper ? kKeeper : has_goal() ? kGoal : kTouch);
      nearest_ = DistanceBetween(pitch_->ball(), kGoalCentre);
      return;
    }
  }
}

void Soccer::EndEpisode(Frame& frame) {
  const auto add = [&](SoccerMetric metric, double value) {
    metrics_[metric].sum += value;
    ++metrics_[metric].count;
  };
  const bool won = pitch_->won();
  add(kSoccerScore, won ? 1 : 0);
  add(kWallContacts, pitch_->wall_contacts());
  if (touch_frame_ > 0) add(kTimeToBall, static_cast<double>(touch_frame_) * frame_seconds());
  if (won && has_goal())
    add(kTimeToGoal, static_cast<double>(episode_drives_.size()) * frame_seconds());
  (won ? frame.rewards : frame.punishments).emplace_back();
  frame.end = won ? EpisodeEnd::kTerminated : EpisodeEnd::kTruncated;
}

void Soccer::Sense(Frame& frame) {
  const Pose robot = pitch_->robot();
  const Pose ball = pitch_->ball();
  const std::array<double, 2> speeds = pitch_->wheel_speeds();
  const auto direction_of = [&](const Pose& other) {
    return std::atan2(other.y - robot.y, other.x - robot.x) - robot.heading;
  };

  // A whole sector is too coarse to aim a shot by.
  std::vector<Blend> blends;
  if (has_goal()) {
    blends = {BlendOfAngle(0, direction_of(ball)),
              BlendOfAngle(kFirstGoal, direction_of(kGoalCentre)),
              BlendOfDistance(DistanceBetween(robot, ball))};
  }
  if (const std::optional<Pose> keeper = pitch_->keeper())
    blends.push_back(BlendOfAngle(kFirstKeeper, direction_of(*keeper)));

  std::array<int, 7 + kWalls> active{};
  std::size_t count = 0;
  if (!has_goal()) active[count++] = SectorOf(direction_of(ball));
  for (int wall = 0; wall < kWalls; ++wall) {
    if (pitch_->touching_walls()[wall]) active[count++] = kFirstWall + wall;
  }
  active[count++] = kFirstSpeed + SpeedBinOf(speeds[0]);
  active[count++] = kFirstSpeed + kSpeeds + SpeedBinOf(speeds[1]);
  active[count++] = kFirstHeading + SectorOf(robot.heading);
  for (const Blend& blend : blends) active[count++] = blend.channel;

  const int ticks = settings_.frame_ticks;
  settings_.code.Sense(std::span(active).first(count), now_, ticks, firing_, frame.sensors);
  for (const Blend& blend : blends) blend.Apply(frame.sensors);
  if (touch_frame_ > 0) return;
  settings_.code.Stimulate(static_cast<double>(episode_drives_.size()) * ticks,
                           static_cast<double>(last_frame_) * ticks, ticks, firing_,
                           frame.stimulation);
}

std::vector<Shape> Soccer::Draw() const { return DrawPitch(*pitch_, has_goal()); }

void Soccer::Persist(Archive& archive) {
  episode_start_.Persist(archive);
  const std::size_t most_frames =
      FramesOf(settings_.episode_seconds) + (has_goal() ? FramesOf(settings_.goal_seconds) : 0);
  archive.List(episode_drives_, most_frames - 1,
               [&](Drive& drive) { PersistDrive(archive, drive); });
  if (archive.restoring()) {
    const std::vector<Drive> drives = std::move(episode_drives_);
    placing_ = episode_start_;
    StartEpisode();
    for (const Drive& drive : drives) Play(drive);
  }
  for (int& target : targets_) archive.Value(target, -kTopTarget, kTopTarget);
  firing_.Persist(archive);
  archive.Value(now_, 0, limits::kTicks);
  spikeloop::Persist(archive, metrics_);
}

}  // namespace spikeloop
