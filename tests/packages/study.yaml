base: grid3
seeds: 1-2
set:
  timeline: [{phase: learning, ticks: 1e5}]
