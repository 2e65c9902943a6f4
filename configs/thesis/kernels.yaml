version: 1
experiment: kernels
seed: 101
seeds: 10
kappa: 0.1
plain_peaks: [2, 6, 15]
longest_delay: 10
learning_rates: [0.002, 0.005, 0.01, 0.02, 0.05, 0.1]
iterations: 400
weight_noise: 0.05
