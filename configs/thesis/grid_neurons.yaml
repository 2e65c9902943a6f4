# §4.4.2: one neuron for each direction of the 3 × 3 grid, or two.
# A value is our choice unless it is marked "Thesis". `bench/run.sh arms` tunes each arm alike.
version: 1
experiment: grid_neurons
seed: 201
seeds: 20

base: grid3
common:
  timeline: [{phase: learning, ticks: 3e6}]
arms:
  four:
    agent:
      neurons: 4  # Thesis.
      kappa: 0.2
      policy_gradient: {learning_rate: 0.0088, punishment_ratio: 0.076}
  eight:
    agent:
      neurons: 8  # Thesis.
      kappa: 0.15
      policy_gradient: {learning_rate: 0.0064, punishment_ratio: 0.086}
  no_learning: {agent: {neurons: 8, rule: none}}
