# §2.4: one neuron detects a pattern on five channels.
# A value is our choice unless it is marked "Thesis".
version: 1
experiment: pattern
seed: 201
seeds: 10

pattern: [[0, 2], [3, 0], [6, 4], [8, 1], [11, 3]]  # [tick, channel]
answer_tick: 14
# A stream has a slot for the pattern, and one for each distractor: the same channels at random times.
# The thesis repeats one stream. Here each is new, and the test has others again.
slot_ticks: 60
distractors: 4
noise_rate: 0.002  # Further spikes, for each tick and channel.
iterations: 2000

neuron: {kappa: 0.043}
supervised: {own_spikes: disabled, learning_rate: 0.018, step_limit: 0.037}
