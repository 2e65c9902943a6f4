# The walker's part of the recovery benchmark: a leg is lost, a joint locks or a motor weakens. The
# part is later mended, and then damaged again. To enter an agent of your own, extend this study and
# replace the axis `agent`.
version: 1
title: The walker's injuries
base: walker
seeds: 101-103
pretrain: healthy
best_known: best_known/injuries.yaml

set:
  timeline:  # A minute of the robot's time has 1,500 frames, which are 15,000 ticks.
    - {phase: healthy, ticks: 1.5e6}
    - {phase: steady, ticks: 3e4}
    - {phase: fault, ticks: 7.5e5}
    - {phase: mended, ticks: 5e4, events: [clear: all]}
    - {phase: again, ticks: 5e4}

grid:
  damage:
    front_leg_lost:
      timeline.fault.events: &front_leg_lost
        - fault: {kind: setting, target: body/front_right_length, value: 0.1}
      timeline.again.events: *front_leg_lost
    hind_leg_lost:
      timeline.fault.events: &hind_leg_lost
        - fault: {kind: setting, target: body/hind_left_length, value: 0.1}
      timeline.again.events: *hind_leg_lost
    front_knee_locked:
      timeline.fault.events: &front_knee_locked
        - fault: {kind: setting, target: body/front_left_knee_locked, value: true}
      timeline.again.events: *front_knee_locked
    hind_hip_locked:
      timeline.fault.events: &hind_hip_locked
        - fault: {kind: setting, target: body/hind_right_hip_locked, value: true}
      timeline.again.events: *hind_hip_locked
    front_hip_weak:
      timeline.fault.events: &front_hip_weak
        - fault: {kind: setting, target: body/front_right_hip_strength, value: 0.3}
      timeline.again.events: *front_hip_weak
    hind_knee_weak:
      timeline.fault.events: &hind_knee_weak
        - fault: {kind: setting, target: body/hind_left_knee_strength, value: 0.3}
      timeline.again.events: *hind_knee_weak
  agent:
    rehearsal_self_model: {}
    rehearsal: {agent.self_model: false}
    frozen:
      timeline.steady.events: [agent: {frozen: true}]
