# §4.4.3: 32 neurons on the 10 × 10 grid.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: grid10
seed: 201
seeds: 3

base: grid10  # Thesis: 32 neurons, and the two learning rates.
common: {}
arms:
  mild_punishment: {}
  full_punishment: {agent: {policy_gradient: {punishment_ratio: 1}}}
  no_learning: {agent: {rule: none}}
