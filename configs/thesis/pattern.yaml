version: 1
experiment: pattern
seed: 101
seeds: 10
neuron: {kappa: 0.1}
supervised: {own_spikes: enabled, learning_rate: 0.005, step_limit: 1}
slot_ticks: 60
pattern: [[0, 2], [3, 0], [6, 4], [8, 1], [11, 3]]
answer_tick: 14
distractors: 4
noise_rate: 0.002
iterations: 2000
