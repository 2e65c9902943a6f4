// A session's past, from which learning curves and scores are computed. It consists of the events
// that were applied, of running totals that were sampled through each phase, and of what the agent
// has reported about its body.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/event.h"
#include "spikeloop/core/session/finding.h"

namespace spikeloop {

/// Sums up the surprisals that an agent reported for a stretch of frames.
struct SurprisalSummary {
  std::int64_t frames = 0;  ///< The frames that have a surprisal. With 0, the rest means nothing.
  double mean = 0;          ///< [nats]
  double peak = 0;          ///< [nats] The highest.

  /// Extends the stretch by another one.
  void Add(const SurprisalSummary& other) {
    if (other.frames == 0) return;
    peak = frames == 0 ? other.peak : std::max(peak, other.peak);
    frames += other.frames;
    mean += (other.mean - mean) * (static_cast<double>(other.frames) / static_cast<double>(frames));
  }

  bool operator==(const SurprisalSummary&) const = default;
};

/// One replica's running totals at one moment between two frames.
struct Sample {
  Ticks tick = 0;
  std::int64_t rewards = 0;  ///< The number of reward spikes that have reached the agent.
  std::int64_t punishments = 0;
  std::vector<Tally> metrics;  ///< One for each name in Phase::metrics.
  /// Covers the frames since the phase's previous sample, so it is not a running total.
  SurprisalSummary surprisal = {};

  bool operator==(const Sample&) const = default;
  static constexpr auto BoundMembers() {
    return std::tuple(&Sample::tick, &Sample::rewards, &Sample::punishments, &Sample::metrics);
  }
};

/// A named stretch of a session. A swap of the body also starts a new phase.
struct Phase {
  std::string name;
  std::string body;                  ///< The kind of body.
  std::vector<std::string> metrics;  ///< The names of the body's metrics. The first is the score.
  /// The samples are evenly spaced from the start of the phase, except that the last is at its end,
  /// or at the present if the phase is still open.
  std::vector<Sample> samples;

  Ticks ticks() const { return samples.back().tick - samples.front().tick; }
  /// Returns the sample nearest to the point `share` (from 0 to 1) of the way through the phase.
  const Sample& SampleAt(double share) const;
  /// Returns the value of a metric over the last fifth of the phase, as MetricBetween computes it.
  std::optional<double> FinalMetric(std::size_t metric) const;
  double FinalScore() const { return FinalMetric(0).value_or(0); }

  bool operator==(const Phase&) const = default;
};

/// The phases and findings of one replica and the events of its session, each in the order of time.
struct History {
  std::vector<Phase> phases;
  std::vector<AppliedEvent> events;
  std::vector<AgentFinding> findings = {};
  std::int64_t dropped_findings = 0;  ///< Older findings, for which the session had no room.

  bool operator==(const History&) const = default;
  static constexpr auto BoundMembers() { return std::tuple(&History::phases, &History::events); }
};

/// Returns (growth of `sum`) / (growth of `count`) for one metric, between two samples of the same
/// phase. Returns nothing if the count did not grow. The score, metric 0, is capped at 1.
std::optional<double> MetricBetween(const Sample& from, const Sample& to, std::size_t metric);

/// Sums up the surprisal between two elements of one phase's `samples`.
SurprisalSummary SurprisalBetween(const Sample& from, const Sample& to);

}  // namespace spikeloop
