version: 1
experiment: stochasticity
seed: 101
seeds: 6
base: grid5
common: {}
arms:
  low: {agent: {kappa: 0.1}}
  high: {}
  no_learning: {agent: {rule: none}}
