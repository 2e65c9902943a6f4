#include "spikeloop/agents/self_model/response/repair.h"

#include <algorithm>
#include <cmath>

namespace spikeloop::self_model {
namespace {

constexpr double kLargestFactor = 256;
constexpr int kDistortionSamples = 400;

/// Appends the spikes of a port whose slots have these shares. Each channel's number is rounded so
/// that the total comes out right, and its spikes are spread evenly over the frame.
void Render(const PortPlace& port, std::span<const float> shares, double loudness, int ticks,
            Random& random, Spikes& spikes) {
  double owed = random.Uniform();
  for (int i = 0; i < port.size; ++i) {
    owed += loudness * shares[port.slot + i];
    const auto count = static_cast<int>(owed);
    if (count == 0) continue;
    owed -= count;
    const double phase = random.Uniform();
    for (int k = 0; k < count; ++k)
      spikes.push_back(
          {std::min(static_cast<int>((k + phase) * ticks / count), ticks - 1), port.channel + i});
  }
}

}  // namespace

std::string ResponseTo(const Flaw& flaw) {
  if (flaw.kind == FlawKind::kPermute) return "rewired";
  if (flaw.kind == FlawKind::kDelay) return "anticipated";
  if (flaw.kind == FlawKind::kJitter) return "hurried";
  if (flaw.line == Line::kReward) return "frozen";
  if (flaw.line == Line::kSensor)
    return flaw.kind == FlawKind::kDead || flaw.kind == FlawKind::kStuck ? "ignored" : "filtered";
  return flaw.kind == FlawKind::kDrop && !flaw.whole_frames ? "amplified" : "relearning";
}

// A body that counts its spikes needs just enough to make up for the losses. One that obeys any
// spike is better served by many more.
Repair::Repair(const BodyModel& model, const ActuatorPath& path, Random& random)
    : Repair(model.anatomy) {
  std::vector<double> best = factors_;
  double least = HUGE_VAL;
  const Random draws(random.Next());
  for (const double surplus : {1, 2, 4, 8}) {
    for (int index = 0; index < std::ssize(factors_); ++index) {
      const double gain = path.channel(index).gain;
      if (gain > 0 && gain < 1) factors_[index] = std::min(surplus / gain, kLargestFactor);
    }
    const double distortion = amplifies() ? Distortion(model, path, draws) : 0;
    if (distortion < least) best = factors_;
    least = std::min(least, distortion);
  }
  factors_ = std::move(best);
}

bool Repair::amplifies() const {
  return std::ranges::any_of(factors_, [](double factor) { return factor > 1; });
}

/// Returns how far the repair leaves the predicted effect of remembered actions from that intended.
double Repair::Distortion(const BodyModel& model, ActuatorPath path, Random random) const {
  const std::span<const Clip> clips = model.clips.early();
  Prediction intended;
  Prediction achieved;
  Spikes meant;
  Spikes sent;
  Entries cause;
  double sum = 0;
  for (int sample = 0; sample < kDistortionSamples && !clips.empty(); ++sample) {
    const Clip& clip = clips[sample % clips.size()];
    const int index =
        kLookBack + sample / static_cast<int>(clips.size()) * 7 % (clip.size() - kLookBack);
    meant.clear();
    for (const auto [channel, count] : clip.step(index).cause)
      meant.insert(meant.end(), static_cast<std::size_t>(count), {0, channel});
    Drive(model.anatomy, path, meant, random, sent);
    path.Aim(sent);
    path.Draw(random, cause);
    model.predictor.Predict(clip.PastOf(index), clip.step(index).cause, EpisodeEnd::kNone,
                            intended);
    model.predictor.Predict(clip.PastOf(index), cause, EpisodeEnd::kNone, achieved);
    for (int slot = 0; slot < model.anatomy.slots(); ++slot)
      sum += std::abs(intended.chances[slot] - achieved.chances[slot]);
  }
  return sum / kDistortionSamples;
}

void Repair::Sense(const BodyModel& model, const FrameLog& log, Tracker& tracker, Random& random,
                   Spikes& sensors) const {
  const Anatomy& anatomy = model.anatomy;
  const SensorPath& path = tracker.sensors();
  // With late actuators, the controller is shown the frame in which its spikes will arrive.
  const int ahead = tracker.actuators().least_lag();
  const auto replaced = [&](int port) { return ahead > 0 || path.Distorts(port); };
  sensors.clear();
  for (const Spike& spike : log[log.end() - 1].sensors) {
    const int channel = path.SourceOf(spike.channel);
    if (!replaced(anatomy.port_of[channel])) sensors.push_back({spike.tick, channel});
  }
  std::span<const float> shares;
  for (int port = 0; port < std::ssize(anatomy.ports); ++port) {
    if (!replaced(port)) continue;
    if (shares.empty()) shares = tracker.Foresee(model, log, ahead);
    Render(anatomy.ports[port], shares, model.census.port(port).loudness.mean, anatomy.ticks,
           random, sensors);
  }
  if (!shares.empty()) SortByTick(sensors);
}

void Repair::Drive(const Anatomy& anatomy, const ActuatorPath& path, const Spikes& meant,
                   Random& random, Spikes& sent) const {
  std::vector<int> counts;
  CountSpikes(meant, anatomy.actuators, counts);
  const auto active = static_cast<double>(counts.size() - std::ranges::count(counts, 0));
  sent.clear();
  for (int wire = 0; wire < anatomy.actuators; ++wire) {
    const int index = path.DestinationOf(wire);
    if (counts[index] == 0) continue;
    const ActuatorPath::Channel& channel = path.channel(index);
    const double room = std::floor(anatomy.room() / active) / counts[index];
    const double factor = std::min(factors_[index], std::max(room, 1.0));
    // A late spike is least late if it leaves at once.
    const bool hurried = channel.delay > 0 || channel.jitter > 0;
    double owed = factor == 1 ? 0 : 0.999 * random.Uniform();
    for (const Spike& spike : meant) {
      if (spike.channel != index) continue;
      for (owed += factor; owed >= 1; --owed) sent.push_back({hurried ? 0 : spike.tick, wire});
    }
  }
  SortByTick(sent);
}

void Repair::Persist(Archive& archive) {
  for (double& factor : factors_) archive.Value(factor, 1, kLargestFactor);
}

}  // namespace spikeloop::self_model
