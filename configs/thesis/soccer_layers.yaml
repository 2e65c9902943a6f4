# §4.5: the soccer robot, with one, two or three layers. Only the last drives the wheels.
# A value is our choice unless it is marked "Thesis". `bench/run.sh arms` tunes each arm alike.
version: 1
experiment: soccer_layers
seed: 201
seeds: 4

base: soccer
common:
  agent:
    neurons: 16  # Thesis.
    # One candidate was the best for all three.
    kappa: 0.28
    policy_gradient: {learning_rate: 0.017, punishment_ratio: 0.061}
  timeline: [{phase: learning, ticks: 1e7}]
arms:
  one_layer: {}
  two_layers: {agent: {layers: [{name: first, neurons: 16}]}}
  three_layers: {agent: {layers: [{name: first, neurons: 16}, {name: second, neurons: 16}]}}
  no_learning: {agent: {rule: none}}
