# §2.3: one neuron learns to fire a given time after one input spike.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: delay
seed: 201
seeds: 10

trial_ticks: 40
delays: [3, 8, 19]  # Thesis: the last is twice the peak of the slowest kernel.
iterations: 5000

neuron:
  kappa: 0.016
  kernels:  # Thesis: the peaks.
    - {peak: 1.8, height: 0.74, ratio: 15}
    - {peak: 3.3, height: 0.29, ratio: 15}
    - {peak: 9.3, height: 1, ratio: 15}
supervised: {own_spikes: disabled, learning_rate: 0.0089, step_limit: 0.093}

# Thesis: own spikes are enabled. It is then slower on the longest delay.
printed_neuron:
  kappa: 0.038
  kernels:  # Thesis: the peaks.
    - {peak: 1.8, height: 0.62, ratio: 3.7}
    - {peak: 3.3, height: 0.59, ratio: 3.7}
    - {peak: 9.3, height: 1, ratio: 3.7}
printed_supervised: {own_spikes: enabled, learning_rate: 0.0054, step_limit: 0.091}
