// The inputs of the first hidden layer: the present frame's sensors, and the short-term memory.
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
};

/// A fading trace of what the agent has sensed and done in the present episode.
class ShortTermMemory {
 public:
  /// Forgets everything. Call it also whenever the layout has changed.
  void Clear(const InputLayout& layout);
  /// Lets the traces fade by one frame, and adds that frame to them.
  void Advance(const InputCode& code, const Moment& moment);
  /// Rebuilds the traces that the agent had when it met a stored frame. Traces that have faded to
  /// almost nothing may differ.
  void Recall(const InputCode& code, const FrameStore& store, int frame);

  /// Replaces `inputs` with those of a frame that has these sensations.
  void Write(const InputCode& code, std::span<const Sensation> sensations, Activity& inputs) const;

  void Persist(Archive& archive, const InputLayout& layout);

 private:
  void Add(const InputCode& code, const Moment& moment, float share);

  std::vector<float> traces_;  ///< One for each input. It is 0 unless the input is in `active_`.
  std::vector<int> active_;    ///< It has room for all the inputs and one more.
  int count_ = 0;              ///< The entries of `active_` that are in use.
};

}  // namespace spikeloop::rehearsal
