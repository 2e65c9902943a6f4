// The network of the rule `rehearsal`. From its inputs, it predicts the value of the present state
// and the advantage of each option.
#pragma once

#include <cstdint>
#include <vector>

#include "spikeloop/agents/rules/rehearsal/network/inputs.h"
#include "spikeloop/agents/rules/rehearsal/rehearsal_settings.h"

namespace spikeloop::rehearsal {

/// Everything that one frame causes in the network.
struct Response {
  /// The inputs, followed by the activity of each hidden layer. Each of the latter ends with one
  /// more entry, which is always on.
  std::vector<Activity> activities;
  std::vector<Row> drives;     ///< Each hidden layer's drive, after inhibition.
  std::vector<float> factors;  ///< What inhibition multiplied each layer's drive by.
  Row outputs;                 ///< See Choice::Column.

  explicit Response(int layers) : activities(layers + 1), drives(layers), factors(layers) {}
};

/// A remembered frame that passes through the network again.
struct Replay {
  float kept = 0;   ///< The share of the slow currents that is left from the frame before.
  Activity traces;  ///< What is added to them before this frame.
  Response response;
};

/// The state of the hidden neurons while the agent acts.
struct Membranes {
  /// Each neuron's charge from 0 to 1, for each layer. At 1 the neuron fires, and loses 1.
  std::vector<Row> charges;
  Row slow_currents;  ///< Those of the first hidden layer. They are the short-term memory.
};

class ValueNetwork {
 public:
  /// The first layer may have this many weights.
  static constexpr std::int64_t kMostInputWeights = 1 << 25;

  /// Makes a network without sensors or motor cells.
  ValueNetwork(int layers, int neurons, Random& random);

  const InputLayout& layout() const { return layout_; }
  int output_width() const { return layers_.back().width; }
  /// Returns the settled weights from one input of a layer. The outputs follow the hidden layers.
  std::span<const float> SettledRow(int layer, int input) const {
    const std::size_t width = layers_[layer].width;
    return std::span(layers_[layer].synapses.settled).subspan(input * width, width);
  }

  /// Adds motor cells and sensor synapses, and keeps the weights of those that it has. Throws
  /// UserError if there would be too many weights.
  void Grow(const InputLayout& layout, Random& random);

  /// Sets the threshold of a hidden neuron, for acting and for learning. It is not saved.
  void SetThreshold(int layer, int neuron, float threshold) {
    thresholds_[layer][neuron] = threshold;
  }

  /// Computes the response to response.activities[0] with whole spikes and the settled weights.
  /// A neuron gains `gain` times its excess drive as charge. If `fired` is not empty, each layer's
  /// spikes are appended to it, with their ticks in a frame of `ticks`.
  void Fire(Response& response, float gain, Membranes& membranes, int ticks,
            std::span<Spikes> fired) const;
  /// Multiplies the slow currents by `kept`, and adds `traces` to them with the settled weights.
  void Absorb(float kept, const Activity& traces, Membranes& membranes) const;

  /// Computes a response as Absorb and then Fire would, but with the expected numbers of spikes and
  /// the newest weights. It updates `slow_currents`.
  void Expect(Replay& replay, Row& slow_currents) const;
  /// Adds to the gradients, given the derivatives of a loss by the outputs of Expect. Call it for
  /// the frames from the last to the first. `by_currents` starts at 0, and carries the derivatives
  /// by the slow currents from each call to the next.
  void Backward(const Replay& replay, const Activity& derivatives, Row& by_currents);
  /// Takes a step against the gradients. `units` has the natural size of each output, and
  /// `maturity` multiplies the learning rate of the traces' weights.
  void Step(const RehearsalSettings& settings, const Row& units, double maturity);
  /// Raises the learning rates to what they were at the start.
  void Rewarm();

  void Persist(Archive& archive, const InputLayout& layout);

 private:
  struct DenseLayer {
    int width = 0;
    Synapses synapses;
    Row transposed;  ///< The weights from the layer below, by column. The first layer has none.

    int rows() const { return static_cast<int>(synapses.weights.size()) / width; }
    /// Inserts rows of zeros before the row `before`.
    void InsertRows(int before, int count);
    void Randomise(int row, float bound, Random& random);
    void Widen(int new_width);
  };

  void Shape(const InputLayout& layout);
  void TransposeWeights();
  /// Computes a hidden layer's drive and expected activity from the layer below.
  void Drive(int layer, const Row& weights, const Row& slow_currents, Response& response) const;
  void MarkTouched(const Activity& inputs);

  int neurons_;
  InputLayout layout_;
  std::vector<DenseLayer> layers_;  ///< The hidden layers, and then the outputs.
  std::int64_t steps_ = 0;
  std::vector<std::int64_t> input_steps_;  ///< The steps in which each input had a gradient.
  std::vector<Row> thresholds_;

  // Working space, which is the same after every step.
  std::vector<std::uint8_t> touched_;  ///< Whether each input has a gradient.
  std::vector<RowStep> row_steps_;
  std::vector<Row> derivatives_;
  Row by_outputs_;
  Row ones_;
};

}  // namespace spikeloop::rehearsal
