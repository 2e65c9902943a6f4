# A robot with six legs learns to walk in MuJoCo, and then one of its legs goes limp. This needs the
# Python package mujoco. To try a robot of your own, write a config whose `model` is its MJCF file.
version: 1
seed: 1

body:
  kind: mujoco
  model: hexapod
  task: forward

agent:
  rule: rehearsal
  self_model: true

timeline:
  - phase: learning
    ticks: 3_000_000

  - phase: injured
    ticks: 600_000
    events:
      - fault: {kind: setting, target: body/middle_right_swing_gain, value: 0}
      - fault: {kind: setting, target: body/middle_right_lift_gain, value: 0}
