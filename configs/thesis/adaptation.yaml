# §4.6: one network meets two faults and crossed wires, and is then moved into the robot.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: adaptation
seed: 201
seeds: 3

base: adaptation  # Thesis: the faults A and B, and the swap.
common: {}
arms:
  learning: {}
  frozen: {freeze: left_fails}
