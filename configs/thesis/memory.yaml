version: 1
experiment: memory
seed: 101
seeds: 10
neuron: {kappa: 0.05}
supervised: {own_spikes: disabled, learning_rate: 0.005, step_limit: 1}
trial_ticks: 50
pattern: [[0, 0], [4, 1], [7, 2], [12, 3], [16, 4]]
second_pattern: [[0, 4], [3, 2], [8, 0], [12, 3], [15, 1]]
presentations: 20
joint_presentations: 40
printed_neuron: {kappa: 0.1}
printed_supervised: {own_spikes: disabled, learning_rate: 0.005, step_limit: 1}
