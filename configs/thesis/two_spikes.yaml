# §2.4: a pattern of two spikes, taught alone (A), or with silence after each of its parts (B).
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: two_spikes
seed: 201
seeds: 20

trial_ticks: 50
second_tick: 10
answer_tick: 12
plain_iterations: 20  # Thesis.
suppressing_iterations: 100

neuron: {kappa: 0.03}
supervised: {own_spikes: enabled, learning_rate: 0.006, step_limit: 1}
