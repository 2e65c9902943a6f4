# The run of v1.rehearsal.checkpoint, which was saved at tick 10,000.
version: 1
seed: 1
body: {kind: grid, size: 3}
agent:
  rule: rehearsal
  rehearsal: {neurons: 16, memory_frames: 200}
timeline: [{phase: learning, ticks: 20_000}]
