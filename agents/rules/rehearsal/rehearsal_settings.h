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
  double trace_weight = 0.018;

  // The remembered frames.
  int memory_frames = 100'000;
  double memory_megabytes = 16;
  double replays = 17.5;
  int runs = 5;
  int run_frames = 7;
  int candidates = 32;

  // What is learned.
  double punishment_cost = 0.03;
  double discount = 0.993;
  double short_discount = 0.93;
  double short_frames = 18'000;
  double lambda = 0.62;
  double doubt = 2;

  // The steps of the weights.
  double learning_rate = 0.0018;
  double input_rate = 2.5;
  double value_rate = 0.6;
  double advantage_rate = 0.34;
  double value_share = 1.3;
  double cooling_steps = 4000;
  double weight_decay = 0.045;
  double settling = 0.05;

  // Exploration.
  double exploration = 0.5;
  double exploration_frames = 4500;
  double exploration_episodes = 80;
  double least_exploration = 0.0015;
  double trial_breadth = 0.45;
  double hunger = 0.35;
  double optimism = 4.5;
  double novelty = 1.1;

  void Declare(Fields& fields);
};

}  // namespace spikeloop
