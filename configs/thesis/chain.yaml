# §2.5: twenty neurons store a chain of spikes, and recall it from the first.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: chain
seed: 201
seeds: 10

interval_ticks: 4
sigma_ms: 4  # Of the distance.
presentations: 60

neuron:
  kappa: 0.011
  kernels:  # Thesis: the peaks.
    - {peak: 1.8, height: 1.1, ratio: 2.2}
    - {peak: 3.3, height: 0.91, ratio: 2.2}
    - {peak: 9.3, height: 1, ratio: 2.2}
supervised: {own_spikes: disabled, learning_rate: 0.0022, step_limit: 1.4}

# Thesis: the synapse from each channel to its own neuron learns too. These are the best that we found for it.
printed_neuron:
  kappa: 0.01
  kernels:  # Thesis: the peaks.
    - {peak: 1.8, height: 0.33, ratio: 1.4}
    - {peak: 3.3, height: 1.6, ratio: 1.4}
    - {peak: 9.3, height: 1, ratio: 1.4}
printed_supervised: {own_spikes: disabled, learning_rate: 0.014, step_limit: 0.71}
