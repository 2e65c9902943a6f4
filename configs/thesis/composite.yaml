version: 1
experiment: composite
seed: 101
seeds: 20
neuron: {kappa: 0.1, kernels: [{peak: 1, height: 1}, {peak: 10, height: 1}]}
supervised: {own_spikes: enabled, learning_rate: 0.005, step_limit: 1}
entropy: {learning_rate: 0.05, step_limit: 1, memory_ticks: 20, window_ticks: 20}
delay: 6
