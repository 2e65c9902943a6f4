# §2.5: twenty neurons store a chain of spikes, and recall it from the first.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: chain
seed: 201
seeds: 10

interval_ticks: 4
sigma_ms: 4  # Of the distance.
presentations: 60

neuron: {kappa: 0.033}
supervised: {own_spikes: disabled, learning_rate: 0.012, step_limit: 1.1}

# Thesis: the synapse from each channel to its own neuron learns too. These are the best that we found for it.
printed_neuron: {kappa: 0.079}
printed_supervised: {own_spikes: enabled, learning_rate: 0.012, step_limit: 0.056}
