# Four rooms that narrow passages join, after Sutton, Precup and Singh (1999). The agent may start
# anywhere, and the food lies in any of the four corners.
version: 1
seed: 1

body:
  kind: grid
  map:
    - "#############"
    - "#F....#....F#"
    - "#.....#.....#"
    - "#...........#"
    - "#.....#.....#"
    - "#.....#.....#"
    - "##.####.....#"
    - "#.....###.###"
    - "#.....#.....#"
    - "#.....#.....#"
    - "#...........#"
    - "#F....#....F#"
    - "#############"

agent:
  rule: rehearsal

timeline:
  - phase: learning
    ticks: 6_000_000
