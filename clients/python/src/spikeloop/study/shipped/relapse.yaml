# Faults that come back. The phases `fault`, `mended` and `again` are short, so that their windows
# can time a quick recovery. To enter an agent of your own, extend this study and replace the axis
# `agent`.
version: 1
title: Faults that come back
seeds: 101-110
pretrain: healthy

grid:
  body:
    grid:  # A frame has 20 ticks.
      base: grid3
      timeline:
        - {phase: healthy, ticks: 6e5}
        - {phase: fault, ticks: 5e4}
        - {phase: lasting, ticks: 3e5}
        - {phase: mended, ticks: 5e4, events: [clear: all]}
        - {phase: again, ticks: 5e4}
    soccer:  # A frame has 10 ticks.
      base: soccer
      timeline:
        - {phase: healthy, ticks: 1e6}
        - {phase: fault, ticks: 1e5}
        - {phase: lasting, ticks: 5e5}
        - {phase: mended, ticks: 1e5, events: [clear: all]}
        - {phase: again, ticks: 1e5}
  fault:
    crossed:
      timeline.fault.events: &crossed [fault: {kind: permute, target: actuator/0-1}]
      timeline.again.events: *crossed
    rotated:
      timeline.fault.events: &rotated [fault: {kind: permute, target: actuator/0-3}]
      timeline.again.events: *rotated
    stuck:
      timeline.fault.events: &stuck [fault: {kind: stuck, target: sensor, share: 0.15}]
      timeline.again.events: *stuck
  agent:
    rehearsal: {agent.rule: rehearsal}
    rehearsal_self_model: {agent.rule: rehearsal, agent.self_model: true}
