// A flaw is a fault that the agent supposes its body to have. An explanation is a list of them.
#pragma once

#include <string>

#include "spikeloop/agents/self_model/model/step.h"

namespace spikeloop::self_model {

enum class FlawKind : std::uint8_t {
  kDead,
  kStuck,
  kDrop,
  kNoise,
  kDelay,
  kJitter,
  kPermute,
  kGain
};

struct Flaw {
  /// The longest delay or jitter that the agent considers.
  static constexpr int kLongestLag = 16;  // [frames]

  FlawKind kind = FlawKind::kDead;
  Line line = Line::kSensor;  ///< The sensor line, the actuator line, or the reward line.
  std::vector<int> channels;  ///< In rising order.
  /// For kDrop the chance of a loss, for kNoise the extra spikes on a channel in a frame, for
  /// kDelay and kJitter the ticks, and for kGain, which only sensors have, the factor.
  double amount = 0;
  bool whole_frames = false;  ///< Whether kDrop loses all the spikes of a frame together.
  /// Whether an exclusive port that has lost its spikes takes its middle option, or else any.
  bool centres = false;
  std::vector<int> destinations;  ///< For kPermute, where each of the channels' spikes arrive.

  /// Whether the flaw loses no information and adds no chance.
  bool exact() const { return kind == FlawKind::kPermute || kind == FlawKind::kDelay; }
  /// Whether it changes the number of sensor spikes.
  bool counted() const { return line == Line::kSensor && !exact(); }
  /// Whether it is neither of these, and so leaves open what reached the body.
  bool chancy() const { return !exact() && !counted(); }

  bool operator==(const Flaw&) const = default;
};

using Explanation = std::vector<Flaw>;

/// Returns the channels from `first` on.
std::vector<int> ChannelRange(int first, int count);

/// Returns the flaw that sends channel i to `wires[i]`. It has no channels if nothing moves.
Flaw PermutationOf(Line line, std::span<const int> wires);
/// Returns where each channel of a line arrives under an explanation.
std::vector<int> WiresOf(const Explanation& explanation, Line line, int channels);

bool RewardsAreDead(const Explanation& explanation);
/// Returns the largest share of an actuator's spikes that the flaws lose, or 0.
double LossIn(const Explanation& explanation);

/// Whether two flaws could be two estimates of the same fault.
bool AreAlike(const Flaw& a, const Flaw& b);
/// Returns the flaws of `from` that are like none of `others`.
Explanation Without(const Explanation& from, const Explanation& others);
bool AreAlike(const Explanation& a, const Explanation& b);

/// Returns the name of the kind of fault.
std::string NameOf(FlawKind kind);
/// Returns the flaw's channels, written as a fault's target. If that is too long for a finding, it
/// uses the channels' numbers on the line, and if need be only the first of them.
std::string TargetOf(const Flaw& flaw, const Wiring& wiring);

void Persist(Archive& archive, Explanation& explanation, const Anatomy& anatomy);

}  // namespace spikeloop::self_model
