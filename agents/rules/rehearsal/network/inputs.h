// The inputs of the first hidden layer. The present frame's sensors act at once. Each sensor and
// motor cell also leaves a trace in the neurons' slow currents, which are the short-term memory.
#pragma once

#include <span>
#include <vector>

#include "spikeloop/agents/rules/rehearsal/frame_store.h"

namespace spikeloop::rehearsal {

/// Numbers the inputs. The first is always on. A trace of each motor cell follows, and then each
/// sensor synapse with its trace.
struct InputLayout {
  int cells = 0;
  int synapses = 0;

  static constexpr int kBias = 0;
  static int CellTrace(int cell) { return 1 + cell; }
  int Sensor(int synapse) const { return 1 + cells + 2 * synapse; }
  int SensorTrace(int synapse) const { return Sensor(synapse) + 1; }
  bool IsTrace(int input) const {
    return input <= cells ? input != kBias : (input - cells) % 2 == 0;
  }
  int size() const { return Sensor(synapses); }
};

/// What is needed to turn a Moment into inputs.
struct InputCode {
  InputLayout layout;
  std::span<const Choice> choices;
  float per_rate = 0;  ///< The amount of input for each unit of Sensation::rate.
  float trace_decay = 0;
  float trace_weight = 0;

  float Amount(Sensation sensation) const {
    return per_rate * static_cast<float>(sensation.rate());
  }

  /// Replaces `inputs` with those that act at once, in a frame that has these sensations.
  void WritePresent(std::span<const Sensation> sensations, Activity& inputs) const;
  /// Replaces `traces` with what a moment adds to the slow currents of later frames.
  void WriteTraces(const Moment& moment, Activity& traces) const;
};

/// Rebuilds the short-term memory that the agent had when it met a stored frame.
class Recollection {
 public:
  /// Replaces `traces` with what is left of the traces of the episode's frames before `frame`.
  /// Frames whose traces have faded to almost nothing are left out.
  void WriteTraces(const InputCode& code, const FrameStore& store, int frame, Activity& traces);

 private:
  std::vector<float> sums_;  ///< One for each input. They are all 0 between calls.
};

}  // namespace spikeloop::rehearsal
