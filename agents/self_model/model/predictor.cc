#include "spikeloop/agents/self_model/model/predictor.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/portable_math.h"

namespace spikeloop::self_model {
namespace {

constexpr int kNeurons = 64;
/// Gradients are scaled by this, so that the small ones of a network that already predicts well
/// move its weights only a little. Otherwise it would drift, and forget what is rare.
constexpr float kUnit = 0.001F;
/// Each update shrinks the weights by this share of the learning rate.
constexpr float kDecay = 0.04F;
constexpr float kLeastChance = 1e-3F;

/// The outputs after the slots: one for each Signal, and two for whether the episode terminates.
constexpr int kOutcomeOutputs = kSignals + 2;
/// The output of a move is added to that of the slot it leads to, this many times.
constexpr float kMoveGain = 2;

/// Turns each group of outputs into chances. (1 + x / 256)^256 stands in for exp(x), because it is
/// quick and rounds alike on every machine.
void Normalise(std::span<const PortPlace> ports, int slots, dense::Row& outputs) {
  const auto for_each_group = [&](auto function) {
    for (const PortPlace& port : ports)
      function(std::span(outputs).subspan(port.slot, port.size + 1));
    function(std::span(outputs).subspan(slots, kSignals));
    function(std::span(outputs).subspan(slots + kSignals, 2));
  };
  for_each_group([](std::span<float> group) {
    const float most = *std::ranges::max_element(group);
    for (float& output : group) output -= most;
  });
  for (float& output : outputs) {
    float power = 1 + std::min(std::max(output, -20.0F), 0.0F) / 256;
    for (int i = 0; i < 8; ++i) power *= power;
    output = power;
  }
  for_each_group([](std::span<float> group) {
    float sum = 0;
    for (const float output : group) sum += output;
    const float scale = 1 / sum;
    for (float& output : group) output *= scale;
  });
}

void Resize(dense::Synapses& synapses, int rows, int width) {
  for (dense::Row* part :
       {&synapses.weights, &synapses.settled, &synapses.gradients, &synapses.squares}) {
    part->resize(static_cast<std::size_t>(rows) * width);
  }
}

void Randomise(dense::Synapses& synapses, int first_row, int rows, float bound, Random& random) {
  for (int at = first_row * kNeurons; at < (first_row + rows) * kNeurons; ++at)
    synapses.weights[at] = static_cast<float>(random.Uniform(-bound, bound));
}

}  // namespace

float SurprisalAt(float chance) {
  return static_cast<float>(-portable::Log((chance + kLeastChance) / (1 + kLeastChance)));
}

float SurprisalAt(std::span<const Entry> percept, const Prediction& prediction) {
  float sum = 0;
  for (const Entry entry : percept) {
    sum += entry.amount * SurprisalAt(prediction.chances[entry.index]);
    if (entry.amount < 1) sum -= entry.amount * SurprisalAt(entry.amount);
  }
  return std::max(sum, 0.0F);
}

void AddSurprisalsByPort(const Anatomy& anatomy, std::span<const Entry> percept,
                         const Prediction& prediction, std::span<double> sums) {
  for (std::size_t port = 0; port < sums.size(); ++port) {
    const auto own =
        std::ranges::upper_bound(percept, anatomy.ports[port].silent_slot(), {}, &Entry::index);
    sums[port] += SurprisalAt({percept.begin(), own}, prediction);
    percept = {own, percept.end()};
  }
}

Predictor::Predictor(const Anatomy& anatomy, Random& random)
    : ports_(anatomy.ports),
      slots_(anatomy.slots()),
      code_(anatomy),
      width_(dense::Padded(slots_ + kOutcomeOutputs + code_.moves())),
      input_updates_(code_.size()),
      thresholds_(kNeurons, 0),
      hidden_units_(kNeurons, kUnit),
      output_units_(width_, kUnit),
      hidden_errors_{dense::Row(kNeurons), dense::Row(kNeurons)},
      touched_(input_updates_.size()) {
  Resize(layers_[0], static_cast<int>(input_updates_.size()), kNeurons);
  Resize(layers_[1], kNeurons + 1, kNeurons);
  Resize(layers_[2], kNeurons + 1, width_);
  for (int input = 0; input < code_.size(); ++input) {
    if (!code_.IsOld(input)) Randomise(layers_[0], input, 1, 0.15F, random);
  }
  Randomise(layers_[1], 0, kNeurons + 1, 0.1F, random);
  TransposeWeights();
}

void Predictor::Predict(const Past& past, std::span<const Entry> cause, EpisodeEnd end,
                        Prediction& prediction) const {
  code_.Write(past, cause, end, prediction.activities[0]);
  Respond(past, end, prediction);
}

void Predictor::Respond(const Past& past, EpisodeEnd end, Prediction& prediction) const {
  auto& [boldness, chances, activities, drives, factors] = prediction;
  for (int layer = 0; layer < 2; ++layer) {
    drives[layer].resize(kNeurons);
    SumRows(layers_[layer].weights, activities[layer], drives[layer]);
    activities[layer + 1].Reset(kNeurons + 1);
    factors[layer] = Inhibit(drives[layer], thresholds_, activities[layer + 1]);
    activities[layer + 1].Add(kNeurons, 1);
  }
  chances.resize(width_);
  SumRows(layers_[2].weights, activities[2], chances);
  if (end == EpisodeEnd::kNone && past.count > 0) {
    float* const outputs = chances.data();
    const float* const moves = outputs + slots_ + kOutcomeOutputs;
    code_.ForEachMove(past.steps[0].percept, [&](int move, int slot, float share) {
      outputs[slot] += kMoveGain * share * moves[move];
    });
  }
  chances.resize(slots_ + kOutcomeOutputs);
  if (prediction.boldness != 1) {
    for (float& output : chances) output *= prediction.boldness;
  }
  Normalise(ports_, slots_, chances);
}

float Predictor::ChanceOf(Outcome outcome, const Prediction& prediction) const {
  if (outcome.end == EpisodeEnd::kTruncated) return 1;
  return prediction.chances[slots_ + static_cast<int>(outcome.signal)] *
         prediction.chances[slots_ + kSignals + (outcome.ended() ? 1 : 0)];
}

Outcome Predictor::DrawOutcome(const Prediction& prediction, Random& random) const {
  return {.end = random.Chance(prediction.chances[slots_ + kSignals + 1]) ? EpisodeEnd::kTerminated
                                                                          : EpisodeEnd::kNone};
}

void Predictor::Study(const Past& past, const Step& step, Random& random, Prediction& prediction) {
  code_.NoteCause(step.cause);
  const auto predict = [&](EpisodeEnd end) {
    code_.Write(past, step.cause, end, prediction.activities[0]);
    code_.Thin(random, prediction.activities[0]);
    Respond(past, end, prediction);
  };
  const Outcome outcome = step.outcome;
  const auto blame_percept = [&] {
    std::copy_n(prediction.chances.begin(), slots_, errors_.begin());
    for (const auto [slot, share] : step.percept) errors_[slot] -= share;
  };
  if (outcome.end != EpisodeEnd::kTruncated) {
    predict(EpisodeEnd::kNone);
    errors_.assign(width_, 0);
    std::copy_n(prediction.chances.begin() + slots_, kOutcomeOutputs, errors_.begin() + slots_);
    errors_[slots_ + static_cast<int>(outcome.signal)] -= 1;
    errors_[slots_ + kSignals + (outcome.ended() ? 1 : 0)] -= 1;
    if (!outcome.ended()) {
      blame_percept();
      code_.ForEachMove(past.steps[0].percept, [&](int move, int slot, float share) {
        errors_[slots_ + kOutcomeOutputs + move] += kMoveGain * share * errors_[slot];
      });
    }
    Propagate(prediction);
  }
  if (!outcome.ended()) return;
  predict(outcome.end);
  errors_.assign(width_, 0);
  blame_percept();
  Propagate(prediction);
}

void Predictor::Propagate(const Prediction& prediction) {
  const dense::Row* above = &errors_;
  for (int layer = 1; layer >= 0; --layer) {
    AddToRows(*above, prediction.activities[layer + 1], layers_[layer + 1].gradients);
    SumAllRows(transposed_[layer], *above, hidden_errors_[layer]);
    InhibitBackward(prediction.drives[layer], thresholds_, prediction.factors[layer],
                    hidden_errors_[layer]);
    above = &hidden_errors_[layer];
  }
  const dense::Activity& inputs = prediction.activities[0];
  AddToRows(*above, inputs, layers_[0].gradients);
  for (const int input : std::span(inputs.inputs).first(inputs.count)) touched_[input] = 1;
}

void Predictor::Update(float rate) {
  const auto step_of = [&](int row, std::int64_t updates) {
    return dense::RowStep{.row = row,
                          .rate = rate / kUnit,
                          .decay = rate * kDecay,
                          .square_share = std::max(0.005F, 1 / static_cast<float>(updates))};
  };
  row_steps_.clear();
  for (int row = 0; row < std::ssize(touched_); ++row) {
    if (std::exchange(touched_[row], 0) != 0)
      row_steps_.push_back(step_of(row, ++input_updates_[row]));
  }
  StepRows(row_steps_, hidden_units_, layers_[0]);

  ++updates_;
  row_steps_.clear();
  for (int row = 0; row <= kNeurons; ++row) row_steps_.push_back(step_of(row, updates_));
  StepRows(row_steps_, hidden_units_, layers_[1]);
  StepRows(row_steps_, output_units_, layers_[2]);
  TransposeWeights();
}

void Predictor::ForgetGradients() {
  updates_ = 0;
  std::ranges::fill(input_updates_, 0);
}

void Predictor::TransposeWeights() {
  for (int layer = 0; layer < 2; ++layer) {
    const int width = layer == 0 ? kNeurons : width_;
    transposed_[layer].resize(static_cast<std::size_t>(kNeurons) * width);
    Transpose(layers_[layer + 1].weights, kNeurons, width, transposed_[layer]);
  }
}

void Predictor::Persist(Archive& archive) {
  code_.Persist(archive);
  archive.Value(updates_, 0, limits::kTicks);
  for (std::int64_t& updates : input_updates_) archive.Value(updates, 0, updates_);
  for (dense::Synapses& layer : layers_) {
    // Training cannot reach larger weights, since each step is small and the weights decay.
    for (float& weight : layer.weights) archive.Value(weight, -1e4F, 1e4F);
    for (float& square : layer.squares) archive.Value(square, 0, 1e30F);
  }
  if (archive.restoring()) TransposeWeights();
}

}  // namespace spikeloop::self_model
