/** What the page's terms mean. `Help` shows them. */
export const GLOSSARY = {
  Tick: "One millisecond of the network’s time.",
  Frame: "A few ticks, in which the body takes one step.",
  Score:
    "The body’s own measure of success, from 0 to 1. The figure is the newest point of the curve in Learning. It starts anew after a swap, and with each phase.",
  Return:
    "The sum of the rewards in one episode of a Gymnasium task. The figure is the mean over the episodes in the newest point of the curve in Learning.",
  "Phase score":
    "The body’s own measure of success, from 0 to 1, over the last fifth of the present phase. A session’s own page shows its newest score, which moves sooner.",
  Phase: "A named stretch of a session’s history. A swap opens one.",
  "Missed deadlines":
    "Frames that the body made without the agent, because its action came too late for the chosen speed. The agent learns nothing from those. Lower the speed, or choose flat out, which misses none.",
  Speed:
    "A multiple of real time, which the body keeps even if the agent is late. Flat out runs as fast as the agent can, and waits for it.",
  Step: "Makes one frame, and pauses.",
  Break: "Adds a fault between the body and the agent.",
  Swap: "Moves the agent into another body.",
  Freeze: "Stops learning. A frozen agent goes on acting.",
  Fork: "Copies the session and its agent, to compare two futures.",
  Save: "Downloads the session and its trained agent as a checkpoint, for spikeloop restore or run --load.",
  Replica: "One of several copies of the body in a session, each with a network of its own.",
  Hosted: "Another program, the host, runs this body.",
  Rows: "Each mark is a spike, and each row a channel or a neuron. The number on the right counts the spikes in view.",
  "Sent → delivered":
    "An actuator’s spikes as the agent fired them, and as they reached the body after the faults.",
  "Reward, punishment": "The spikes by which the body tells the agent how it is doing.",
  Stimulation:
    "Spikes that grow more frequent while rewards stay away, and make the agent explore.",
  "Per 1,000 ticks": "How many reward and punishment spikes came in that time.",
  Markers:
    "The upright dashed lines are events, such as a fault or a swap. Shading shows when faults acted.",
  Surprisal:
    "How unlikely the agent found a frame’s sensor spikes, in nats. It rises when the body behaves otherwise than the agent predicts. The peak is the highest of a single frame. Each triangle is a finding, and a red one a false alarm.",
  Finding:
    "The agent’s own conclusion that its body has changed, and what it did about that. The agent is never told of a fault.",
  "True change":
    "What really happened to the body before the finding: a fault began or ended, or the body was swapped.",
  "Noticed, responded":
    "The time from the true change until the agent raised its alarm, and until it had concluded and acted. Both are in frames, and in the body’s own time.",
  Verdict:
    "Whether the finding names the true change’s kind. A false alarm has no change behind it. A fault may go unnoticed because it does no harm.",
  Potential:
    "The sum of the neuron’s weighted inputs. The dashed line is its threshold, and the marks above are its spikes.",
  Charge:
    "The neuron’s potential is the charge that it has gathered from its inputs. On reaching the dashed line it fires, and loses 1. The marks above are its spikes.",
  "Firing probability":
    "The chance that the neuron fires in one tick. It grows with the potential.",
  Link: "The connections from one part of the network to a layer. The map has a column for each channel of the source, and a row for each neuron. Orange excites, and blue inhibits.",
  Kernel:
    "The shape in time of one spike’s effect on the potential. A connection has a weight for each kernel, and Sum adds them.",
  Motor: "The layer whose neurons drive the actuators.",
  Pins: "A square pin is a part’s output, and a round one an input. An input that the layer’s rule does not use is dimmed.",
  Draft: "Changes to the wiring reach the agent only when you apply them.",
  Export:
    "Downloads the running network and the present body as a config for spikeloop run. It has no weights; Save keeps those.",
  Presentation: "One showing of each drawing to the memory while it learns.",
  Cue: "The first pixels of a drawing, from which the memory recalls the rest.",
};

export type Term = keyof typeof GLOSSARY;

export const meanings = (...terms: Term[]) => terms.map((term) => [term, GLOSSARY[term]] as const);
