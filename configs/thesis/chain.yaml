version: 1
experiment: chain
seed: 101
seeds: 10
neuron: {kappa: 0.05}
supervised: {own_spikes: disabled, learning_rate: 0.005, step_limit: 1}
interval_ticks: 4
sigma_ms: 4
presentations: 60
printed_neuron: {kappa: 0.1}
printed_supervised: {own_spikes: disabled, learning_rate: 0.005, step_limit: 1}
