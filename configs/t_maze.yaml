# The first frame of an episode shows on which side the food lies. Ten frames of corridor follow, in
# which every cell looks alike, and then the agent has to choose. The metric `success` is the share
# of its choices that are right.
version: 1
seed: 1

body:
  kind: grid
  senses: surroundings
  cue: true
  map:
    - "#####"
    - "#F.F#"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##.##"
    - "##S##"
    - "#####"

agent:
  rule: rehearsal

timeline:
  - phase: learning
    ticks: 4_000_000
