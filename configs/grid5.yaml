# The thesis's §4.4.3: a 5 x 5 grid, with 600 arrangements of agent and food.
version: 1
seed: 1

body:
  kind: grid
  size: 5

agent:
  rule: policy_gradient
  neurons: 16
  kappa: 0.17
  stimulation_weight: 0.05
  policy_gradient:
    trace_ticks: 60  # Three frames.
    learning_rate: 0.005
    punishment_ratio: 0.1  # Any harsher, and standing still becomes the safest policy.

timeline:
  - phase: learning
    ticks: 20_000_000
