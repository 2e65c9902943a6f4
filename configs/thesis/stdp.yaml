version: 1
experiment: stdp
seed: 101
seeds: 10
neuron: {kappa: 0.25, kernels: [{peak: 3.3, height: 1}]}
weights: [0.1, 0.5]
half_trial_ms: 100
