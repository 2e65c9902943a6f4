version: 1
experiment: delay
seed: 101
seeds: 10
neuron: {kappa: 0.05}
supervised: {own_spikes: enabled, learning_rate: 0.01, step_limit: 1}
trial_ticks: 40
delays: [3, 8, 19]
iterations: 5000
