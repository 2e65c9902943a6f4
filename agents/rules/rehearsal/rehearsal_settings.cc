#include "spikeloop/agents/rules/rehearsal/rehearsal_settings.h"

#include <algorithm>

#include "spikeloop/agents/rules/rehearsal/frame_store.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {

void RehearsalSettings::Declare(Fields& fields) {
  fields.Number("replays", replays, {0.1, 1000}, "per frame",
                "How many remembered frames it learns from for each new one. More take more time, "
                "and need fewer frames.");
  fields.Number("learning_rate", learning_rate, {0, 0.1}, "",
                "The size of a step of the weights between hidden layers, at the start.");

  fields.Integer("layers", layers, {1, 4}, "", "The number of hidden layers.");
  fields.Integer("neurons", neurons, {16, 1024}, "",
                 "The neurons in each hidden layer. It must be a multiple of 16.");
  fields.Number("threshold", threshold, {-2, 2}, "",
                "A neuron fires if its drive is this many standard deviations above the mean of "
                "its layer. A higher threshold gives fewer spikes.");
  fields.Number("gain", gain, {0.5, 64}, "spikes",
                "A neuron's spikes in a frame, for each unit by which its drive exceeds the "
                "threshold.");
  fields.Number("trace_decay", trace_decay, {0, 0.99}, "per frame",
                "The share of the short-term memory that is left after a frame.");
  fields.Number("trace_weight", trace_weight, {0, 1}, "",
                "The strength of the short-term memory beside the present frame. With 0 there is "
                "none.");
  fields.Number("maturity_rewards", maturity_rewards, {0.001, 1e12}, "rewards",
                "The weights of the short-term memory learn at half their full rate when all "
                "rewards and costs so far add up to this many times the largest.");

  fields.Integer("memory_frames", memory_frames, {100, 10'000'000}, "frames",
                 "The most frames that it remembers.");
  fields.Number("memory_megabytes", memory_megabytes, {0.1, 400}, "MB",
                "The most space that the remembered frames take.");
  fields.Integer("runs", runs, {1, 64}, "",
                 "How many runs of remembered frames make one step of the weights.");
  fields.Integer("run_frames", run_frames, {1, 32}, "frames", "The length of each run.");
  fields.Integer("candidates", candidates, {1, rehearsal::FrameStore::kMostCandidates}, "",
                 "Each run is chosen from this many, and those with large errors are preferred. "
                 "With 1 there is no preference.");

  fields.Number("punishment_cost", punishment_cost, {0, limits::kWeight}, "rewards",
                "What a punishment costs, unless the body states that itself.");
  fields.Number("discount", discount, {0, 0.9999}, "per frame",
                "The share of its worth that a reward keeps if it comes a frame later.");
  fields.Number("short_discount", short_discount, {0, 0.9999}, "per frame",
                "The discount of a second set of values, which are quicker to learn.");
  fields.Number("short_frames", short_frames, {0, 1e12}, "frames",
                "After this many frames, the second set of values has half its first weight in a "
                "choice.");
  fields.Number("lambda", lambda, {0, 1}, "",
                "The share of an error that is passed back to the frame before it.");
  fields.Number("doubt", doubt, {0, 1000}, "usual errors",
                "So much of a worse action's expected loss is passed back to the frame before it. "
                "That offsets the tendency to overrate the best action.");
  fields.Number("error_limit", error_limit, {1, 10}, "usual errors",
                "A larger error counts as this much. A lower limit steadies learning, but "
                "underrates rare events.");

  fields.Number("input_rate", input_rate, {0, 10}, "",
                "Multiplies the learning rate of the first hidden layer.");
  fields.Number("value_rate", value_rate, {0.01, 10}, "",
                "Multiplies the learning rate of the values of states.");
  fields.Number("advantage_rate", advantage_rate, {0.01, 10}, "",
                "Multiplies the learning rate of the advantages of actions.");
  fields.Number("value_share", value_share, {0, 10}, "",
                "How strongly the values of states shape the hidden layers, beside the "
                "advantages.");
  fields.Number("cooling_steps", cooling_steps, {1, 1e12}, "steps",
                "An input's learning rate has fallen by the factor √2 after this many steps.");
  fields.Number("weight_decay", weight_decay, {0, 1}, "",
                "In each step, a weight loses this share of itself times its learning rate.");
  fields.Number("settling", settling, {0.001, 1}, "per step",
                "The agent acts with a running average of its weights. This is the share of the "
                "newest weights in it.");

  fields.Number("exploration", exploration, {0, 0.9}, "",
                "The share of frames with random actions, at the start.");
  fields.Number("exploration_frames", exploration_frames, {1, 1e12}, "frames",
                "That share is halved after this many frames, if no episode terminates.");
  fields.Number("exploration_episodes", exploration_episodes, {1, 1e12}, "",
                "This many terminated episodes lower it as much as `exploration_frames` do.");
  fields.Number("least_exploration", least_exploration, {0, 0.9}, "",
                "The share of frames with random actions that always remains.");
  fields.Number("trial_breadth", trial_breadth, {0, 1}, "",
                "In a frame with random actions, one choice is made at random, and each other one "
                "with this probability.");
  fields.Number("hunger", hunger, {0, 10}, "",
                "The further share of frames with random actions, if a reward is long overdue and "
                "the body stimulates the agent. No more than 0.95 of the frames have them.");
  fields.Number("optimism", optimism, {0, 1000}, "",
                "The bonus for an action that was never tried with the active sensors, in units "
                "of the largest reward.");
  fields.Number("novelty", novelty, {0, 1000}, "",
                "The bonus for reaching sensors that were never active, in units of the root "
                "mean square of the rewards.");
  fields.Number("lure", lure, {0, 1000}, "",
                "The bonus for reaching sensors that came before the first few rewards, in units "
                "of the reward that has followed them per frame.");

  fields.Number("wavering", wavering, {0, 0.95}, "",
                "How much the levels of graded ports are left to chance, at the start. At 0 the "
                "best level is always taken, and at 1 all would be equally likely.");
  fields.Number("wavering_frames", wavering_frames, {1, 1e12}, "frames",
                "After this many frames, the wavering is half way down to `least_wavering`.");
  fields.Number("least_wavering", least_wavering, {0, 0.95}, "", "The wavering that remains.");
  fields.Number("graded_share", graded_share, {0.01, 100}, "",
                "Multiplies the influence of graded ports' advantages on the hidden layers.");
  fields.Number("stumbling", stumbling, {0, 1}, "per frame",
                "The chance of a stumble, while a body with a gait goes just as predicted. "
                "Stumbles keep the agent in practice at finding its gait again.");
}

// docs/concepts/rehearsal.md gives the reason for each factor.
RehearsalSettings RehearsalSettings::ScaledForGait() const {
  RehearsalSettings scaled = *this;
  scaled.replays *= 2;
  scaled.memory_frames /= 5;
  scaled.trace_weight *= 2;
  scaled.weight_decay *= 0.4;
  scaled.gain *= 3;
  scaled.lambda *= 0.8;
  scaled.input_rate *= 1.35;
  scaled.value_rate *= 1.8;
  scaled.advantage_rate *= 0.75;
  scaled.discount = std::max(1 - (1 - discount) * 5 / 3, 0.0);
  scaled.short_frames /= 20;
  scaled.wavering_frames *= 3;
  return scaled;
}

}  // namespace spikeloop
