# The agent learns the short way through the door D. The door then shuts, and the agent has to find
# the long way, which leads past hazards. It cannot see the door.
version: 1
seed: 1

body:
  kind: grid
  map:
    - "###########"
    - "#.F.......#"
    - "#.........#"
    - "#......X..#"
    - "##D######.#"
    - "#.........#"
    - "#.....X...#"
    - "#.S.......#"
    - "###########"

agent:
  rule: rehearsal
  self_model: true

timeline:
  - phase: open
    ticks: 600_000

  - phase: shut
    ticks: 2_000_000
    events:
      - fault: {kind: setting, target: body/doors_shut, value: true}
