#include "spikeloop/agents/self_model/diagnosis/locating.h"

#include <algorithm>

#include "spikeloop/core/portable_math.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop::self_model {
namespace {

/// [nats] A port stands out only with a sign of this size.
constexpr double kLeastSign = 0.15;
constexpr std::size_t kMostLocatedPorts = 4;
/// It is added to a slot's mean share and chance, so that a rare slot cannot make a bias.
constexpr double kRareShare = 0.003;

PortFit FitTo(const BodyModel& model, std::span<const Clip> clips) {
  const Anatomy& anatomy = model.anatomy;
  PortFit fit{.surprisals = std::vector<double>(anatomy.ports.size()), .biases = {}};
  std::vector<double> shares(anatomy.slots());
  std::vector<double> chances(anatomy.slots());
  double steps = 0;
  Prediction prediction;
  for (const Clip& clip : clips) {
    for (int index = kLookBack; index < clip.size(); ++index) {
      const Step step = clip.step(index);
      if (step.outcome.ended()) continue;
      ++steps;
      model.predictor.Predict(clip.PastOf(index), step.cause, EpisodeEnd::kNone, prediction);
      AddSurprisalsByPort(anatomy, step.percept, prediction, fit.surprisals);
      for (const auto [slot, share] : step.percept) shares[slot] += share;
      for (int slot = 0; slot < anatomy.slots(); ++slot) chances[slot] += prediction.chances[slot];
    }
  }
  steps = std::max(steps, 1.0);
  for (double& surprisal : fit.surprisals) surprisal /= steps;
  for (const PortPlace& port : anatomy.ports) {
    double& bias = fit.biases.emplace_back();
    for (int slot = port.slot; slot <= port.silent_slot(); ++slot) {
      const double share = shares[slot] / steps + kRareShare;
      const double chance = chances[slot] / steps + kRareShare;
      bias += (share - chance) * portable::Log(share / chance);
    }
  }
  return fit;
}

}  // namespace

PortFit FitOf(const Account& account, const FrameLog& log, std::int64_t first, std::int64_t end) {
  const BodyModel& model = *account.model;
  std::vector<Clip> frames(1);
  Tracker tracker(model.anatomy, account.explanation, 1, first, Random());
  for (std::int64_t frame = first; frame < end && tracker.CanFollow(log); ++frame) {
    tracker.Follow(model, log);
    frames[0].Append(tracker.newest());
  }
  return FitTo(model, frames);
}

std::vector<double> RisesInProbe(const Account& account, const FrameLog& log, std::int64_t first) {
  std::vector<double> rises = FitOf(account, log, first, log.end()).surprisals;
  const PortFit usual = FitTo(*account.model, account.model->clips.early());
  for (std::size_t port = 0; port < rises.size(); ++port) rises[port] -= usual.surprisals[port];
  return rises;
}

std::vector<int> PortsThatStandOut(std::span<const double> signs, double share) {
  const double least = std::max(kLeastSign, share * std::ranges::max(signs));
  std::vector<int> ports;
  for (int port = 0; port < std::ssize(signs); ++port) {
    if (signs[port] >= least) ports.push_back(port);
  }
  if (ports.size() > std::min(kMostLocatedPorts, signs.size() / 2)) ports.clear();
  return ports;
}

std::string TargetOf(std::span<const int> ports, const Wiring& wiring) {
  std::vector<std::string> names;
  for (const int port : ports) names.push_back(wiring.sensors[port].name);
  return names.empty() ? "" : "sensor/" + Join(names, ",");
}

}  // namespace spikeloop::self_model
