# A robot with four legs learns to walk, and loses half of a leg. The leg is then mended, and lost
# again. The run takes about half a minute.
version: 1
seed: 1

body:
  kind: walker

agent:
  rule: rehearsal
  self_model: true

timeline:
  - phase: learning
    ticks: 1_500_000

  - phase: injured
    ticks: 300_000
    events:
      - fault: {kind: setting, target: body/front_right_length, value: 0.5}

  - phase: mended
    ticks: 100_000
    events:
      - clear: all

  - phase: again
    ticks: 100_000
    events:
      - fault: {kind: setting, target: body/front_right_length, value: 0.5}
