# §3.3: a delay is taught, and the neuron then lowers its entropy, alone or with its teacher.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: composite
seed: 201
seeds: 20

neuron:
  kappa: 0.046
  kernels: [{peak: 1, height: 1}, {peak: 10, height: 1}]  # Thesis: the peaks.
delay: 6  # Thesis.
# All three outcomes appear together only in a narrow band of these rates.
supervised: {own_spikes: disabled, learning_rate: 0.0032, step_limit: 1}
entropy: {learning_rate: 0.0035, step_limit: 1, memory_ticks: 20, window_ticks: 20}  # A window is a trial.
