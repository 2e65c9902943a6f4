// The settings of the rule `rehearsal`. docs/concepts/rehearsal.md explains them with formulas, and
// bench/learning/rehearsal_search.py is the search for their defaults.
#pragma once

#include "spikeloop/core/settings.h"

namespace spikeloop {

struct RehearsalSettings {
  // The network.
  int layers = 2;
  int neurons = 64;
  double threshold = -0.3;
  double gain = 8;
  double trace_decay = 0.85;
  double trace_weight = 0.03;

  // The remembered frames.
  int memory_frames = 100'000;
  double memory_megabytes = 16;
  double replays = 18;
  int runs = 6;
  int run_frames = 6;
  int candidates = 16;

  // What is learned.
  double punishment_cost = 0.03;
  double discount = 0.994;
  double short_discount = 0.9;
  double short_frames = 15'000;
  double lambda = 0.6;
  double correction = 0.6;

  // The steps of the weights.
  double learning_rate = 0.0025;
  double input_rate = 2;
  double value_rate = 0.5;
  double advantage_rate = 0.8;
  double value_share = 0.8;
  double cooling_steps = 4000;
  double weight_decay = 0.01;
  double settling = 0.08;

  // Exploration.
  double exploration = 0.3;
  double exploration_frames = 3500;
  double exploration_episodes = 30;
  double least_exploration = 0.002;
  double trial_breadth = 0.3;
  double hunger = 0.3;
  double optimism = 8;
  double novelty = 1.5;

  void Declare(Fields& fields);
};

}  // namespace spikeloop
