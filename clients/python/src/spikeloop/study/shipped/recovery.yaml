# The recovery benchmark: each kind of fault at three strengths, on both bodies, for both rules and
# their frozen controls. To enter an agent of your own, extend it and replace the axis `agent`.
version: 1
title: The recovery benchmark
seeds: 101-104
controls: [frozen]
pretrain: healthy

anchors:
  faults: &faults
    none: {}  # What the measures show when nothing breaks.
    dead:
      timeline.fault.events: [fault: {kind: dead, target: sensor}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.share: 0.1}
          medium: {timeline.fault.events.0.fault.share: 0.3}
          severe: {timeline.fault.events.0.fault.share: 0.6}
    stuck:
      timeline.fault.events: [fault: {kind: stuck, target: sensor, mode: "on"}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.share: 0.05}
          medium: {timeline.fault.events.0.fault.share: 0.15}
          severe: {timeline.fault.events.0.fault.share: 0.3}
    drop:
      timeline.fault.events: [fault: {kind: drop, target: actuator}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.probability: 0.3}
          medium: {timeline.fault.events.0.fault.probability: 0.6}
          severe: {timeline.fault.events.0.fault.probability: 0.9}
    noise:
      timeline.fault.events: [fault: {kind: noise, target: sensor}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.probability: 0.02}
          medium: {timeline.fault.events.0.fault.probability: 0.1}
          severe: {timeline.fault.events.0.fault.probability: 0.3}
    delay:
      timeline.fault.events: [fault: {kind: delay, target: sensor}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.ticks: 5}
          medium: {timeline.fault.events.0.fault.ticks: 20}
          severe: {timeline.fault.events.0.fault.ticks: 60}
    jitter:
      timeline.fault.events: [fault: {kind: jitter, target: actuator}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.ticks: 10}
          medium: {timeline.fault.events.0.fault.ticks: 40}
          severe: {timeline.fault.events.0.fault.ticks: 120}
    permute:
      timeline.fault.events: [fault: {kind: permute, order: rotate}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.target: actuator/0-1}
          medium: {timeline.fault.events.0.fault.target: actuator/0-2}
          severe: {timeline.fault.events.0.fault.target: actuator/0-3}
    gain:
      timeline.fault.events: [fault: {kind: gain, target: sensor}]
      grid:
        strength:
          mild: {timeline.fault.events.0.fault.factor: 0.5}
          medium: {timeline.fault.events.0.fault.factor: 0.25}
          severe: {timeline.fault.events.0.fault.factor: 0.1}

grid:
  body:
    grid:
      base: grid3
      timeline: [{phase: healthy, ticks: 10e6}, {phase: fault, ticks: 3e6}]
      grid:
        fault:
          <<: *faults
          setting:  # Moves go two cells: to the left, also upward, and in all four directions.
            grid:
              strength:
                mild:
                  timeline.fault.events:
                    - &left {fault: {kind: setting, target: body/left_step, value: 2}}
                medium:
                  timeline.fault.events:
                    - *left
                    - &up {fault: {kind: setting, target: body/up_step, value: 2}}
                severe:
                  timeline.fault.events:
                    - *left
                    - *up
                    - fault: {kind: setting, target: body/right_step, value: 2}
                    - fault: {kind: setting, target: body/down_step, value: 2}
    soccer:
      base: soccer
      timeline: [{phase: healthy, ticks: 25e6}, {phase: fault, ticks: 2e6}]
      grid:
        fault:
          <<: *faults
          setting:  # The left motor weakens.
            timeline.fault.events: [fault: {kind: setting, target: body/left_strength}]
            grid:
              strength:
                mild: {timeline.fault.events.0.fault.value: 0.7}
                medium: {timeline.fault.events.0.fault.value: 0.4}
                severe: {timeline.fault.events.0.fault.value: 0.15}
  agent:
    policy_gradient: {agent.rule: policy_gradient}
    actor_critic: {agent.rule: actor_critic}
