# Small, but with something of everything that a checkpoint and a recording hold.
version: 1
seed: 7
body: {kind: grid, size: 2}
agent:
  rule: actor_critic
  neurons: 4
  kappa: 0.25
  carry_over: by_name
  layers: [{name: hidden, neurons: 2}]
  links: [{to: motor}, {from: motor, to: hidden, delay: 15}, {from: hidden, to: motor}]
  actor_critic: {batch_ticks: 60}
timeline:
  - phase: grid
    ticks: 200
    events:
      - fault: {id: A, kind: drop, target: actuator/left, per: frame, punish: true}
  - phase: soccer
    ticks: 200
    events:
      - swap: soccer
      - fault: {kind: jitter, target: sensor, share: 0.5, burst: 500}
      - fault: {kind: stuck, target: sensor/heading, mode: repeat}
      - fault: {kind: setting, target: body/mass, value: 2, ramp: 300}
  - phase: frozen
    ticks: 100
    events:
      - clear: all
      - agent: {frozen: true, silenced: hidden/1}
