# The robot learns to drive to a ball, and then meets one fault after another. Its self-model names
# and repairs each. To see how it does without one, run
#   spikeloop run resilience --set agent.self_model=false
version: 1
seed: 1

body:
  kind: soccer

agent:
  rule: rehearsal
  self_model: true

timeline:
  - phase: healthy
    ticks: 500_000

  - phase: crossed  # Each of the four actuators drives the next one's wire.
    ticks: 150_000
    events:
      - fault: {kind: permute, target: actuator}

  - phase: stuck  # The wires are mended, and some sensors fire on every tick.
    ticks: 150_000
    events:
      - clear: all
      - fault: {kind: stuck, target: sensor, share: 0.3}

  - phase: noisy
    ticks: 150_000
    events:
      - clear: all
      - fault: {kind: noise, target: sensor, probability: 0.3}

  - phase: lossy  # Nine actuator spikes in ten get lost.
    ticks: 150_000
    events:
      - clear: all
      - fault: {kind: drop, target: actuator, probability: 0.9}

  - phase: again  # The crossed wires come back, and the agent recalls that body.
    ticks: 150_000
    events:
      - clear: all
      - fault: {kind: permute, target: actuator}

  - phase: mended
    ticks: 150_000
    events:
      - clear: all
