#include "spikeloop/agents/self_model/diagnosis/locating.h"

#include <algorithm>

#include "spikeloop/core/text/text.h"

namespace spikeloop::self_model {
namespace {

/// [nats per frame] A port stands out if its surprisal has risen by this much, and by this share of
/// the largest rise.
constexpr double kLeastRise = 0.15;
constexpr double kShareOfLargestRise = 0.5;
constexpr std::size_t kMostLocatedPorts = 4;

/// [nats] Returns each port's mean surprisal, over the clips' steps that end no episode.
std::vector<double> SurprisalsByPort(const BodyModel& model, std::span<const Clip> clips) {
  const std::vector<PortPlace>& ports = model.anatomy.ports;
  std::vector<double> sums(ports.size());
  double steps = 0;
  Prediction prediction;
  for (const Clip& clip : clips) {
    for (int index = kLookBack; index < clip.size(); ++index) {
      const Step step = clip.step(index);
      if (step.outcome.ended()) continue;
      ++steps;
      model.predictor.Predict(clip.PastOf(index), step.cause, EpisodeEnd::kNone, prediction);
      std::span<const Entry> rest = step.percept;
      for (std::size_t port = 0; port < ports.size(); ++port) {
        const auto own =
            std::ranges::upper_bound(rest, ports[port].silent_slot(), {}, &Entry::index);
        sums[port] += SurprisalAt({rest.begin(), own}, prediction);
        rest = {own, rest.end()};
      }
    }
  }
  for (double& sum : sums) sum /= std::max(steps, 1.0);
  return sums;
}

}  // namespace

std::string LocateChange(const BodyModel& model, const Explanation& explanation,
                         const FrameLog& log, std::int64_t first) {
  std::vector<Clip> probe(1);
  for (Tracker tracker(model.anatomy, explanation, 1, first, Random()); tracker.CanFollow(log);) {
    tracker.Follow(model, log);
    probe[0].Append(tracker.newest());
  }
  // The early clips have random actions, as a probe does.
  std::vector<double> rises = SurprisalsByPort(model, probe);
  const std::vector<double> usual = SurprisalsByPort(model, model.clips.early());
  for (std::size_t port = 0; port < rises.size(); ++port) rises[port] -= usual[port];

  const double least = std::max(kLeastRise, kShareOfLargestRise * std::ranges::max(rises));
  std::vector<std::string> names;
  for (std::size_t port = 0; port < rises.size(); ++port) {
    if (rises[port] >= least) names.push_back(model.anatomy.wiring.sensors[port].name);
  }
  const bool local = names.size() <= std::min(kMostLocatedPorts, rises.size() / 2);
  return local && !names.empty() ? "sensor/" + Join(names, ",") : "";
}

}  // namespace spikeloop::self_model
