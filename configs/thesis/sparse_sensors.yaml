# §4.4.2: the 3 × 3 grid, with sensors that fire far more seldom than the kernels last.
# A value is our choice unless it is marked "Thesis". `bench/run.sh arms` tunes each arm alike.
version: 1
experiment: sparse_sensors
seed: 201
seeds: 6

base: grid3
common:
  # Once in 20 frames. At 100 ticks recurrence gains nothing, and at 200 about a third.
  body: {sensor_period: 400}
  agent: {neurons: 8}  # Thesis.
  timeline: [{phase: learning, ticks: 6e7}]
arms:
  flat:
    agent:
      kappa: 0.24
      stimulation_weight: 0.036
      policy_gradient: {learning_rate: 0.53, punishment_ratio: 0.026}
  recurrent:
    agent:
      kappa: 0.17
      stimulation_weight: 0.046
      policy_gradient: {learning_rate: 0.37, punishment_ratio: 0.018}
      layers: [{name: second, neurons: 4, kappa: 0.12}]  # Thesis: 4 more neurons.
      links:  # A delay of one frame lets each move call up the next.
        - {from: sensors, to: motor}
        - {from: sensors, to: second}
        - {from: second, to: motor, delay: 20}
        - {from: motor, to: motor, delay: 20}
        - {from: motor, to: second, delay: 20}
  no_learning: {agent: {rule: none}}
