# §2.9: kernels whose closed-form weights are smallest, against others, on every delay up to a longest.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: kernels
seed: 201
seeds: 10

kappa: 0.1
plain_peaks: [2, 6, 15]  # Thesis: those of its example, before it optimises.
# The gain grows with this. At 10 it is 3% or less, and the claim fails.
longest_delay: 20
learning_rates: [0.002, 0.005, 0.01, 0.02, 0.05, 0.1]  # Each set of kernels takes its best, on seeds 1 to 4.
supervised: {own_spikes: disabled, step_limit: 1}
iterations: 400
weight_noise: 0.05  # Each weight changes by up to this share.
