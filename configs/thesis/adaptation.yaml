version: 1
experiment: adaptation
seed: 101
seeds: 3
base: adaptation
common: {}
arms:
  learning: {}
  frozen: {freeze: left_fails}
