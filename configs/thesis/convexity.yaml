version: 1
experiment: convexity
seed: 101
seeds: 6
kappa: 0.25
peaks: [2, 6, 15]
chords: 200
delay: 6
psp_max: 1
psp_min: 0.5
iterations: 20000
learning_rate: 0.1
momentum: 0.998
