# The repair benchmark: the 54 faults of `recovery`, faults that grow slowly, and pairs of faults,
# each measured against its best known score. To enter an agent of your own, extend this study and
# replace the axis `agent`.
version: 1
title: The repair benchmark
seeds: 101-110
controls: [frozen]
pretrain: healthy
best_known: best_known/repair.yaml

anchors:
  faults: &faults
    none: {}  # What the measures show when nothing breaks.
    dead:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: dead, target: sensor, share: 0.1}]}
          medium: {timeline.fault.events: [fault: {kind: dead, target: sensor, share: 0.3}]}
          severe: {timeline.fault.events: [fault: {kind: dead, target: sensor, share: 0.6}]}
    stuck:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: stuck, target: sensor, share: 0.05}]}
          medium: {timeline.fault.events: [fault: {kind: stuck, target: sensor, share: 0.15}]}
          severe: {timeline.fault.events: [fault: {kind: stuck, target: sensor, share: 0.3}]}
    drop:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: drop, target: actuator, probability: 0.3}]}
          medium: {timeline.fault.events: [&drop {fault: {kind: drop, target: actuator, probability: 0.6}}]}
          severe: {timeline.fault.events: [fault: {kind: drop, target: actuator, probability: 0.9}]}
    noise:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: noise, target: sensor, probability: 0.02}]}
          medium: {timeline.fault.events: [&noise {fault: {kind: noise, target: sensor, probability: 0.1}}]}
          severe: {timeline.fault.events: [fault: {kind: noise, target: sensor, probability: 0.3}]}
    delay:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: delay, target: sensor, ticks: 5}]}
          medium: {timeline.fault.events: [&delay {fault: {kind: delay, target: sensor, ticks: 20}}]}
          severe: {timeline.fault.events: [fault: {kind: delay, target: sensor, ticks: 60}]}
    jitter:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: jitter, target: actuator, ticks: 10}]}
          medium: {timeline.fault.events: [fault: {kind: jitter, target: actuator, ticks: 40}]}
          severe: {timeline.fault.events: [fault: {kind: jitter, target: actuator, ticks: 120}]}
    permute:
      grid:
        strength:
          mild: {timeline.fault.events: [&crossed {fault: {kind: permute, target: actuator/0-1}}]}
          medium: {timeline.fault.events: [fault: {kind: permute, target: actuator/0-2}]}
          severe: {timeline.fault.events: [fault: {kind: permute, target: actuator/0-3}]}
    gain:
      grid:
        strength:
          mild: {timeline.fault.events: [fault: {kind: gain, target: sensor, factor: 0.5}]}
          medium: {timeline.fault.events: [fault: {kind: gain, target: sensor, factor: 0.25}]}
          severe: {timeline.fault.events: [fault: {kind: gain, target: sensor, factor: 0.1}]}
  further_faults: &further_faults
    slow_drop: {timeline.fault.events: [fault: {kind: drop, target: actuator, probability: 0.9, ramp: 3e5}]}
    slow_noise: {timeline.fault.events: [fault: {kind: noise, target: sensor, probability: 0.1, ramp: 3e5}]}
    slow_delay: {timeline.fault.events: [fault: {kind: delay, target: sensor, ticks: 20, ramp: 3e5}]}
    permute_and_dead: {timeline.fault.events: [*crossed, fault: {kind: dead, target: sensor/0-2}]}
    permute_and_noise: {timeline.fault.events: [*crossed, *noise]}
    delay_and_drop: {timeline.fault.events: [*delay, *drop]}

grid:
  body:
    grid:  # A frame has 20 ticks.
      base: grid3
      timeline: [{phase: healthy, ticks: 6e5}, {phase: fault, ticks: 6e5}]
      grid:
        fault:
          <<: [*faults, *further_faults]
          setting:  # Moves go two cells: to the left, also upward, and in all four directions.
            grid:
              strength:
                mild: {timeline.fault.events: [&left {fault: {kind: setting, target: body/left_step, value: 2}}]}
                medium: {timeline.fault.events: [*left, &up {fault: {kind: setting, target: body/up_step, value: 2}}]}
                severe:
                  timeline.fault.events:
                    - *left
                    - *up
                    - fault: {kind: setting, target: body/right_step, value: 2}
                    - fault: {kind: setting, target: body/down_step, value: 2}
    soccer:  # A frame has 10 ticks.
      base: soccer
      timeline: [{phase: healthy, ticks: 1e6}, {phase: fault, ticks: 2e6}]
      grid:
        fault:
          <<: [*faults, *further_faults]
          setting:  # The left motor weakens.
            grid:
              strength:
                mild: {timeline.fault.events: [fault: {kind: setting, target: body/left_strength, value: 0.7}]}
                medium: {timeline.fault.events: [fault: {kind: setting, target: body/left_strength, value: 0.4}]}
                severe: {timeline.fault.events: [fault: {kind: setting, target: body/left_strength, value: 0.15}]}
  agent:
    rehearsal: {agent.rule: rehearsal}
    rehearsal_self_model: {agent.rule: rehearsal, agent.self_model: true}
