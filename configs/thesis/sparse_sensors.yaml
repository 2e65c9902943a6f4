# §4.4.2: the 3 × 3 grid, with sensors that fire far more seldom than the kernels last.
# A value is our choice unless it is marked "Thesis". `bench/run.sh arms` tunes each arm alike.
version: 1
experiment: sparse_sensors
seed: 201
seeds: 6

base: grid3
common:
  # Once in 20 frames. At 200 ticks or fewer, recurrence gains little.
  body: {sensor_period: 400}
  agent: {neurons: 8}  # Thesis.
  timeline: [{phase: learning, ticks: 6e7}]
arms:
  flat:
    agent:
      kappa: 0.22
      stimulation_weight: 0.03
      policy_gradient: {trace_ticks: 68, learning_rate: 0.94, punishment_ratio: 0.39}
  recurrent:
    agent:
      kappa: 0.22
      stimulation_weight: 0.022
      policy_gradient: {trace_ticks: 40, learning_rate: 0.25, punishment_ratio: 0.022}
      layers: [{name: second, neurons: 4, kappa: 0.12}]  # Thesis: 4 more neurons.
      links:  # A delay of about a frame lets each move call up the next. Of 8 to 40, 25 did best.
        - {from: sensors, to: motor}
        - {from: sensors, to: second}
        - {from: second, to: motor, delay: 25}
        - {from: motor, to: motor, delay: 25}
        - {from: motor, to: second, delay: 25}
  no_learning: {agent: {rule: none}}
