# §2.3: one neuron learns to fire a given time after one input spike.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: delay
seed: 201
seeds: 10

trial_ticks: 40
delays: [3, 8, 19]  # Thesis: the last is twice the peak of the slowest kernel.
iterations: 5000

neuron: {kappa: 0.031}  # Thesis: close to zero.
supervised: {own_spikes: disabled, learning_rate: 0.032, step_limit: 1.8}

# Thesis: own spikes are enabled. It is then slower on the longest delay.
printed_neuron: {kappa: 0.033}
printed_supervised: {own_spikes: enabled, learning_rate: 0.004, step_limit: 0.67}
