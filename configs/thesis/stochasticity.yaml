# §4.4.3: the 5 × 5 grid, with a hard threshold and with a soft one.
# A value is our choice unless it is marked "Thesis". `bench/run.sh arms` tunes each arm alike.
version: 1
experiment: stochasticity
seed: 201
seeds: 6

base: grid5
common: {}  # Stimulation explores too, so both arms keep the base's weight for it.
arms:
  low:
    agent:
      kappa: 0.08
      policy_gradient: {trace_ticks: 46, learning_rate: 0.02, punishment_ratio: 0.23}
  high:
    agent:
      kappa: 0.17
      policy_gradient: {trace_ticks: 51, learning_rate: 0.0063, punishment_ratio: 0.022}
  no_learning: {agent: {rule: none}}
