// The settings of the rule `rehearsal`. docs/concepts/rehearsal.md explains them with formulas, and
// bench/learning/rehearsal_search.py is the search for their defaults.
#pragma once

#include "spikeloop/core/settings.h"

namespace spikeloop {

struct RehearsalSettings {
  // The network.
  int layers = 2;
  int neurons = 64;
  double threshold = -0.35;
  double gain = 8;
  double trace_decay = 0.85;
  double trace_weight = 0.025;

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
  double short_frames = 15'000;
  double lambda = 0.68;
  double correction = 0.7;

  // The steps of the weights.
  double learning_rate = 0.0018;
  double input_rate = 2;
  double value_rate = 0.5;
  double advantage_rate = 0.38;
  double value_share = 1;
  double cooling_steps = 4000;
  double weight_decay = 0.02;
  double settling = 0.1;

  // Exploration.
  double exploration = 0.4;
  double exploration_frames = 3500;
  double exploration_episodes = 60;
  double least_exploration = 0.002;
  double trial_breadth = 0.6;
  double hunger = 0.5;
  double optimism = 3.5;
  double novelty = 1.1;

  void Declare(Fields& fields);
};

}  // namespace spikeloop
