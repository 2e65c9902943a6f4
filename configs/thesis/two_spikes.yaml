version: 1
experiment: two_spikes
seed: 101
seeds: 20
neuron: {kappa: 0.05}
supervised: {own_spikes: enabled, learning_rate: 0.005, step_limit: 1}
trial_ticks: 40
second_tick: 10
answer_tick: 14
plain_iterations: 20
suppressing_iterations: 200
