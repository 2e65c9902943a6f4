# The run of v1.self_model.checkpoint, which was saved at tick 52,000, during its second probe.
version: 1
seed: 1
body: {kind: grid, size: 2}
agent: {rule: policy_gradient, neurons: 4, self_model: true}
timeline:
  - {phase: healthy, ticks: 46_000}
  - {phase: stuck, ticks: 5_600, events: [fault: {kind: stuck, target: sensor/0}]}
  - {phase: mended, ticks: 4_000, events: [clear: all]}
