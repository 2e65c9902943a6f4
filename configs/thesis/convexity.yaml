# §2.8 and §2.9: the surprisal has one minimum, and descent finds the weights of equation (44).
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: convexity
seed: 201
seeds: 6

kappa: 0.25
peaks: [2, 6, 15]  # Thesis.
chords: 200
delay: 6  # Thesis.
# Five times the thesis's bump, so that it reaches the threshold.
psp_max: 1
psp_min: 0.5
# The valley is long and flat, and plain descent crawls along it.
iterations: 10000
learning_rate: 0.003
momentum: 0.999
