version: 1
experiment: grid10
seed: 101
seeds: 3
base: grid10
common: {}
arms:
  mild_punishment: {}
  full_punishment: {agent: {policy_gradient: {punishment_ratio: 1}}}
  no_learning: {agent: {rule: none}}
