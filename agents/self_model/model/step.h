// How the self-model sees a frame. For each sensor port it asks only where the port's spikes fell:
// each channel has a share of them, and one more slot stands for a silent port.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "spikeloop/agents/gait.h"
#include "spikeloop/core/description.h"
#include "spikeloop/core/spike.h"

namespace spikeloop::self_model {

/// One sensor port. Its slots are one for each channel, followed by the one for silence.
struct PortPlace {
  int channel = 0;  ///< The first of its channels.
  int slot = 0;     ///< The first of its slots.
  int size = 0;     ///< The number of its channels.

  int silent_slot() const { return slot + size; }
};

/// The channels and the timing of a body.
struct Anatomy {
  /// The largest body that a self-model accepts.
  static constexpr int kMostSensors = 4096;
  static constexpr int kMostActuators = 512;

  /// Throws UserError if the body has more channels than that.
  static void Check(const Wiring& wiring);

  Anatomy(Wiring body_wiring, int frame_ticks);

  bool needs_gait() const { return NeedsGait(wiring.actuators); }
  int slots() const { return sensors + static_cast<int>(ports.size()); }
  /// How many actuator spikes a frame may have, however many replicas share the session.
  int room() const { return std::max(128, 8 * ticks); }

  Wiring wiring;
  int ticks;  ///< The length of a frame.
  int sensors;
  int actuators;
  std::vector<PortPlace> ports;
  std::vector<int> port_of;  ///< For each sensor channel.
};

/// A slot with its share of its port's spikes, or an actuator channel with its number of spikes.
struct Entry {
  std::int32_t index = 0;
  float amount = 0;
};
using Entries = std::vector<Entry>;

/// What the lines of reward and punishment carried. A reward hides a punishment in the same frame.
enum class Signal : std::uint8_t { kNone, kReward, kPunishment };
constexpr int kSignals = 3;

struct Outcome {
  Signal signal = Signal::kNone;
  EpisodeEnd end = EpisodeEnd::kNone;

  bool ended() const { return end != EpisodeEnd::kNone; }
  void Persist(Archive& archive);
};

Outcome OutcomeOf(const Frame& frame);

/// One frame of a body as it would be without faults.
struct Step {
  std::span<const Entry> cause;    ///< The actuator spikes that led to it.
  std::span<const Entry> percept;  ///< The shares of the slots, in rising order of the slots.
  Outcome outcome;
};

/// A prediction looks back over at most this many steps.
constexpr int kLookBack = 5;

/// The steps before the one that is predicted, newest first.
struct Past {
  std::array<Step, kLookBack> steps;
  int count = 0;

  /// Appends an older step. Returns whether a still older one could matter.
  bool Extend(const Step& step) {
    steps[count++] = step;
    return count < kLookBack && !step.outcome.ended();
  }
};

/// Saves or restores entries whose indices are below `indices`.
void Persist(Archive& archive, Entries& entries, int indices);

}  // namespace spikeloop::self_model
