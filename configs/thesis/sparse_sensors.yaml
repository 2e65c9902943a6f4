version: 1
experiment: sparse_sensors
seed: 101
seeds: 4
base: grid3
common: {body: {sensor_period: 60}}
arms:
  flat: {agent: {neurons: 8}}
  recurrent: {agent: {neurons: 8}}
  no_learning: {agent: {neurons: 8, rule: none}}
