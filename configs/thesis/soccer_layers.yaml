version: 1
experiment: soccer_layers
seed: 101
seeds: 3
base: soccer
common: {ticks: 1e7}
arms:
  one_layer: {}
  two_layers: {}
  three_layers: {}
  no_learning: {agent: {rule: none}}
