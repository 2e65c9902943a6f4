version: 1
experiment: grid_neurons
seed: 101
seeds: 8
base: grid3
common: {}
arms:
  four: {agent: {neurons: 4}}
  eight: {agent: {neurons: 8}}
  no_learning: {agent: {neurons: 8, rule: none}}
