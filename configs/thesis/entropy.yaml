version: 1
experiment: entropy
seed: 101
seeds: 10
neuron: {kappa: 0.05}
weights: [0.1, 0.7, 0.3, 0.1, 0.6, 0.3]
entropy: {learning_rate: 0.01, step_limit: 1, memory_ticks: 30, window_ticks: 60}
second_tick: 30
iterations: 100
