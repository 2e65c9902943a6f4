// The self-model's network. From the last steps and the actuator spikes, it predicts the next step.
#pragma once

#include "spikeloop/agents/self_model/model/inputs.h"

namespace spikeloop::self_model {

/// One pass through the network. Callers keep one as working space.
struct Prediction {
  /// It multiplies the outputs before they become chances. Below 1, the chances are more even.
  float boldness = 1;
  /// The chance of each slot within its port. Those of the signals and of termination follow.
  dense::Row chances;
  std::array<dense::Activity, 3> activities;  ///< Of the inputs, and of both hidden layers.
  std::array<dense::Row, 2> drives;
  std::array<float, 2> factors{};
};

/// [nats] Returns the surprisal at something that has this chance. It is at most about 7, because
/// no prediction is trusted completely.
float SurprisalAt(float chance);

/// [nats] Returns Σ y · ln(y / p) over the entries, where y is a slot's share and p its chance.
float SurprisalAt(std::span<const Entry> percept, const Prediction& prediction);

/// [nats] Adds the same to `sums`, apart for each port.
void AddSurprisalsByPort(const Anatomy& anatomy, std::span<const Entry> percept,
                         const Prediction& prediction, std::span<double> sums);

class Predictor {
 public:
  Predictor(const Anatomy& anatomy, Random& random);

  /// Predicts the step that `cause` leads to. With EpisodeEnd::kNone it predicts the outcome, and
  /// the percept if the episode goes on. With another `end` it predicts the next episode's first.
  void Predict(const Past& past, std::span<const Entry> cause, EpisodeEnd end,
               Prediction& prediction) const;
  /// Returns the chance of an outcome. A time limit cannot be foreseen, so its chance counts as 1.
  float ChanceOf(Outcome outcome, const Prediction& prediction) const;
  Outcome DrawOutcome(const Prediction& prediction, Random& random) const;

  /// Adds to the gradients of the surprisal at `step`. Update then applies and clears them.
  void Study(const Past& past, const Step& step, Random& random, Prediction& prediction);
  void Update(float rate);
  /// Forgets the sizes of past gradients, to which the steps are scaled.
  void ForgetGradients();

  void Persist(Archive& archive);

 private:
  /// Computes the rest of a prediction from its inputs.
  void Respond(const Past& past, EpisodeEnd end, Prediction& prediction) const;
  /// Turns `errors_`, the derivatives by the outputs, into gradients.
  void Propagate(const Prediction& prediction);
  void TransposeWeights();

  std::vector<PortPlace> ports_;
  int slots_;
  InputCode code_;
  int width_;  ///< Of the outputs: the slots, the outcomes, and then the moves.
  std::array<dense::Synapses, 3> layers_;
  std::array<dense::Row, 2> transposed_;     ///< The weights of the two upper layers, by column.
  std::vector<std::int64_t> input_updates_;  ///< The updates in which each input had a gradient.
  std::int64_t updates_ = 0;

  // Working space, which is the same after every update.
  dense::Row thresholds_;
  dense::Row hidden_units_;
  dense::Row output_units_;
  dense::Row errors_;
  std::array<dense::Row, 2> hidden_errors_;
  std::vector<std::uint8_t> touched_;
  std::vector<dense::RowStep> row_steps_;
};

}  // namespace spikeloop::self_model
