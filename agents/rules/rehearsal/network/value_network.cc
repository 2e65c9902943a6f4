#include "spikeloop/agents/rules/rehearsal/network/value_network.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop::rehearsal {
namespace {

/// The first weights are uniform within these bounds. Those of the traces and of the outputs are 0.
constexpr float kFirstSensorWeight = 0.15F;
constexpr float kFirstHiddenWeight = 0.1F;

/// Only rounding could lead to a larger excess of drive, given the largest layer.
constexpr float kLargestExcess = 40;

/// The share of the newest squared gradient in its running average.
constexpr float kSquareShare = 0.005F;
/// The learning rate stops falling after this many times `cooling_steps`, so that the agent can
/// still adapt to a change.
constexpr double kLongestCooling = 35;

template <class Function>
void ForEachPart(Synapses& synapses, Function function) {
  for (Row* part : {&synapses.weights, &synapses.settled, &synapses.gradients, &synapses.squares})
    function(*part);
}

}  // namespace

void ValueNetwork::DenseLayer::InsertRows(int before, int count) {
  const std::ptrdiff_t across = width;
  ForEachPart(synapses,
              [&](Row& part) { part.insert(part.begin() + before * across, count * across, 0); });
}

void ValueNetwork::DenseLayer::Randomise(int row, float bound, Random& random) {
  for (int at = row * width; at < (row + 1) * width; ++at)
    synapses.weights[at] = synapses.settled[at] = static_cast<float>(random.Uniform(-bound, bound));
}

void ValueNetwork::DenseLayer::Widen(int new_width) {
  const std::ptrdiff_t height = rows();
  ForEachPart(synapses, [&](Row& part) {
    Row wider(height * new_width);
    for (std::ptrdiff_t row = 0; row < height; ++row)
      std::copy_n(part.begin() + row * width, width, wider.begin() + row * new_width);
    part = std::move(wider);
  });
  width = new_width;
}

ValueNetwork::ValueNetwork(int layers, int neurons, Random& random)
    : neurons_(neurons),
      layers_(layers + 1),
      input_steps_(layout_.size()),
      thresholds_(layers, Row(neurons)),
      derivatives_(layers, Row(neurons)),
      ones_(neurons, 1) {
  for (int index = 0; index <= layers; ++index) {
    DenseLayer& layer = layers_[index];
    layer.width = index < layers ? neurons : kLanes;
    layer.InsertRows(0, index == 0 ? layout_.size() : neurons + 1);
    for (int row = 0; index < layers && row < layer.rows(); ++row)
      layer.Randomise(row, index == 0 ? kFirstSensorWeight : kFirstHiddenWeight, random);
  }
  Shape(layout_);
}

void ValueNetwork::Shape(const InputLayout& layout) {
  if (std::int64_t{layout.size()} * neurons_ > kMostInputWeights) {
    throw UserError(Refusal::kOverLimit,
                    "the first layer of the rule rehearsal can have {} weights, and {} neurons "
                    "with {} sensors need {}; use fewer neurons",
                    kMostInputWeights, neurons_, layout.synapses,
                    std::int64_t{layout.size()} * neurons_);
  }
  DenseLayer& first = layers_.front();
  const auto insert = [&](int before, int count) {
    first.InsertRows(before, count);
    input_steps_.insert(input_steps_.begin() + before, count, 0);
  };
  insert(InputLayout::CellTrace(layout_.cells), layout.cells - layout_.cells);
  insert(first.rows(), layout.size() - first.rows());
  layers_.back().Widen(Padded(Choice::Column(layout.cells, 0)));
  layout_ = layout;
  touched_.resize(layout.size());
  TransposeWeights();
}

void ValueNetwork::Grow(const InputLayout& layout, Random& random) {
  const int known = layout_.synapses;
  Shape(layout);
  for (int synapse = known; synapse < layout.synapses; ++synapse)
    layers_.front().Randomise(layout.Sensor(synapse), kFirstSensorWeight, random);
}

void ValueNetwork::TransposeWeights() {
  for (DenseLayer& layer : std::span(layers_).subspan(1)) {
    layer.transposed.resize(static_cast<std::size_t>(neurons_) * layer.width);
    Transpose(layer.synapses.weights, neurons_, layer.width, layer.transposed);
  }
}

void ValueNetwork::Drive(int layer, const Row& weights, const Row& slow_currents,
                         Response& response) const {
  Row& drive = response.drives[layer];
  Activity& activity = response.activities[layer + 1];
  drive.resize(neurons_);
  if (layer == 0) {
    SumRowsOnto(1, slow_currents, weights, response.activities[layer], drive);
  } else {
    SumRows(weights, response.activities[layer], drive);
  }
  activity.Reset(neurons_ + 1);
  response.factors[layer] = Inhibit(drive, thresholds_[layer], activity);
}

void ValueNetwork::Fire(Response& response, float gain, Membranes& membranes, int ticks,
                        std::span<Spikes> fired) const {
  for (int layer = 0; layer < std::ssize(thresholds_); ++layer) {
    Drive(layer, layers_[layer].synapses.settled, membranes.slow_currents, response);
    Activity& activity = response.activities[layer + 1];
    const int driven = std::exchange(activity.count, 0);
    for (int i = 0; i < driven; ++i) {
      // The charge rises evenly through the frame, so its spikes follow without a loop over ticks.
      const int neuron = activity.inputs[i];
      const float gained = gain * std::min(activity.amounts[i], kLargestExcess);
      float& charge = membranes.charges[layer][neuron];
      const auto spikes = static_cast<int>(charge + gained);
      for (int k = 1; !fired.empty() && k <= spikes; ++k) {
        const float when = (static_cast<float>(k) - charge) / gained * static_cast<float>(ticks);
        fired[layer].push_back(
            {std::clamp(static_cast<int>(std::ceil(when)), 1, ticks) - 1, neuron});
      }
      charge = charge + gained - static_cast<float>(spikes);
      if (spikes > 0) activity.Add(neuron, static_cast<float>(spikes) / gain);
    }
    activity.Add(neurons_, 1);
    if (!fired.empty()) SortByTick(fired[layer]);
  }
  response.outputs.resize(output_width());
  SumRows(layers_.back().synapses.settled, response.activities.back(), response.outputs);
}

void ValueNetwork::Absorb(float kept, const Activity& traces, Membranes& membranes) const {
  Row& currents = membranes.slow_currents;
  SumRowsOnto(kept, currents, layers_.front().synapses.settled, traces, currents);
}

void ValueNetwork::Expect(Replay& replay, Row& slow_currents) const {
  auto& [kept, traces, response] = replay;
  SumRowsOnto(kept, slow_currents, layers_.front().synapses.weights, traces, slow_currents);
  for (int layer = 0; layer < std::ssize(thresholds_); ++layer) {
    Drive(layer, layers_[layer].synapses.weights, slow_currents, response);
    response.activities[layer + 1].Add(neurons_, 1);
  }
  response.outputs.resize(output_width());
  SumRows(layers_.back().synapses.weights, response.activities.back(), response.outputs);
}

void ValueNetwork::Backward(const Replay& replay, const Activity& derivatives, Row& by_currents) {
  const auto& [kept, traces, response] = replay;
  by_outputs_.assign(output_width(), 0);
  for (int i = 0; i < derivatives.count; ++i)
    by_outputs_[derivatives.inputs[i]] += derivatives.amounts[i];

  const Row* above = &by_outputs_;
  for (std::size_t layer = layers_.size() - 1; layer > 0; --layer) {
    AddToRows(*above, response.activities[layer], layers_[layer].synapses.gradients);
    Row& below = derivatives_[layer - 1];
    if (above == &by_outputs_) {
      SumRows(layers_[layer].transposed, derivatives, below);
    } else {
      SumAllRows(layers_[layer].transposed, *above, below);
    }
    InhibitBackward(response.drives[layer - 1], thresholds_[layer - 1], response.factors[layer - 1],
                    below);
    above = &below;
  }
  Row& gradients = layers_.front().synapses.gradients;
  AddToRows(*above, response.activities.front(), gradients);
  AddToRowsAndCarry(*above, traces, gradients, kept, by_currents);
  MarkTouched(response.activities.front());
  MarkTouched(traces);
}

void ValueNetwork::MarkTouched(const Activity& inputs) {
  std::uint8_t* const touched = touched_.data();
  for (const int input : std::span(inputs.inputs).first(inputs.count)) touched[input] = 1;
}

void ValueNetwork::Step(const RehearsalSettings& settings, const Row& units, double maturity) {
  ++steps_;
  const auto step_of = [&](int row, std::int64_t taken, double rate) {
    const auto steps = static_cast<double>(taken);
    rate /= std::sqrt(1 + std::min(steps / settings.cooling_steps, kLongestCooling));
    // A row that seldom takes a step makes up for the steps in which it did not settle.
    const double settling = std::max(settings.settling * static_cast<double>(steps_), 1.0) / steps;
    return RowStep{.row = row,
                   .rate = static_cast<float>(rate),
                   .decay = static_cast<float>(rate * settings.weight_decay),
                   .square_share = std::max(kSquareShare, static_cast<float>(1 / steps)),
                   .settle_share = static_cast<float>(std::min(settling, 1.0))};
  };

  row_steps_.clear();
  for (int row = 0; row < layout_.size(); ++row) {
    if (std::exchange(touched_[row], 0) == 0) continue;
    row_steps_.push_back(
        step_of(row, ++input_steps_[row], settings.learning_rate * settings.input_rate));
    // A trace's weights learn slowly at first, but decay as fast as the others.
    if (layout_.IsTrace(row)) row_steps_.back().rate *= static_cast<float>(maturity);
  }
  StepRows(row_steps_, ones_, layers_.front().synapses);

  row_steps_.assign(neurons_ + 1, step_of(0, steps_, settings.learning_rate));
  for (int row = 0; row <= neurons_; ++row) row_steps_[row].row = row;
  for (DenseLayer& layer : std::span(layers_).subspan(1))
    StepRows(row_steps_, &layer == &layers_.back() ? units : ones_, layer.synapses);
  TransposeWeights();
}

void ValueNetwork::Rewarm() {
  steps_ = 0;
  std::ranges::fill(input_steps_, 0);
}

void ValueNetwork::Persist(Archive& archive, const InputLayout& layout) {
  if (archive.restoring()) Shape(layout);
  archive.Value(steps_, 0, limits::kTicks);
  for (std::int64_t& steps : input_steps_) archive.Value(steps, 0, steps_);
  for (DenseLayer& layer : layers_) {
    for (Row* weights : {&layer.synapses.weights, &layer.synapses.settled}) {
      archive.Floats(*weights);
      archive.Require(std::ranges::all_of(
          *weights, [](float weight) { return std::abs(weight) <= 2 * kLargestWeight; }));
    }
    archive.Floats(layer.synapses.squares);
    archive.Require(
        std::ranges::all_of(layer.synapses.squares, [](float square) { return square >= 0; }));
  }
  if (archive.restoring()) TransposeWeights();
}

}  // namespace spikeloop::rehearsal
