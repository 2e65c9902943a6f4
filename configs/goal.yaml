# The two-wheeled robot learns to push a ball into a goal. To give it an opponent, run
#   spikeloop run goal --set body.keeper=true
version: 1
seed: 1

body:
  kind: soccer
  task: goal
  sensor_rate: 1  # The more spikes a port sends, the more finely it tells a direction.

agent:
  rule: rehearsal

timeline:
  - phase: learning
    ticks: 15_000_000
