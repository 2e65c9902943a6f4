version: 1
experiment: chain
seed: 101
seeds: 1
interval_ticks: 4
sigma_ms: 4  # Of the distance.
presentations: 60
neuron: {kappa: 0.033}
supervised: {own_spikes: disabled, learning_rate: 0.012, step_limit: 1.1}
printed_neuron: {kappa: 0.079}
printed_supervised: {own_spikes: enabled, learning_rate: 0.012, step_limit: 0.056}
