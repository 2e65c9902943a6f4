// The values of the self-model that were found by trial. bench/repair/self_model_search.py varies
// each of them.
#pragma once

namespace spikeloop::self_model {

struct Tuning {
  double learning_rate = 0.006;  ///< Of the predictor, before it cools.

  /// [standard deviations] A surprisal this far above the usual one adds nothing to the alarm.
  double surprise_slack = 0.2;
  /// [nats] The sum of the excess surprisal that raises the alarm, if the usual surprisal is 0.
  double surprise_limit = 25;
  /// [frames] That limit also holds the usual surprisal of this many frames.
  double surprise_frames = 80;
  /// [standard deviations] The sum of the lost rewards that raises the alarm.
  double loss_limit = 10;

  /// The share of a probe's stretches in which each actuator sends a single spike at most.
  double single_share = 0.25;
  /// The Prediction::boldness with which explanations are tried.
  double boldness = 0.7;
  /// [nats] An explanation fits if it leaves at most twice the usual surprisal, and this much more.
  double fit_margin = 1.1;

  /// The share of the frames in which an amplified actuator is tested with single spikes.
  double test_share = 0.02;
  /// [standard errors] The controller from before a fault steers while it leads by this much.
  double fallback_lead = 1;
};

}  // namespace spikeloop::self_model
