// The settings of the rule `rehearsal`. docs/concepts/rehearsal.md explains them with formulas, and
// bench/learning/rehearsal_search.py is the search for their defaults.
#pragma once

#include "spikeloop/core/settings.h"

namespace spikeloop {

struct RehearsalSettings {
  // The network.
  int layers = 2;
  int neurons = 64;
  double threshold = -0.25;
  double gain = 8;
  double trace_decay = 0.85;
  double trace_weight = 0.05;
  double maturity_rewards = 600;

  // The remembered frames.
  int memory_frames = 100'000;
  double memory_megabytes = 16;
  double replays = 17.5;
  int runs = 5;
  int run_frames = 7;
  int candidates = 16;

  // What is learned.
  double punishment_cost = 0.03;
  double discount = 0.994;
  double short_discount = 0.9;
  double short_frames = 18'000;
  double lambda = 0.64;
  double doubt = 1.2;
  double error_limit = 4;

  // The steps of the weights.
  double learning_rate = 0.0019;
  double input_rate = 2.2;
  double value_rate = 0.65;
  double advantage_rate = 0.3;
  double value_share = 0.9;
  double cooling_steps = 3500;
  double weight_decay = 0.045;
  double settling = 0.03;

  // Exploration.
  double exploration = 0.5;
  double exploration_frames = 4500;
  double exploration_episodes = 150;
  double least_exploration = 0.0015;
  double trial_breadth = 0.45;
  double hunger = 0.9;
  double optimism = 4.5;
  double novelty = 1.3;
  double lure = 50;

  // Graded ports.
  double wavering = 0.8;
  double wavering_frames = 8000;
  double least_wavering = 0.05;
  double graded_share = 0.4;
  double stumbling = 0.002;

  void Declare(Fields& fields);
  /// Returns the values that hold for a body with many graded ports.
  RehearsalSettings ScaledForGait() const;
};

}  // namespace spikeloop
