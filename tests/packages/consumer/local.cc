// An agent and a body in one loop. It fails unless the agent learns.
#include "spikeloop/agents/agent.h"
#include "spikeloop/envs/bodies.h"

int main() {
  const auto body = spikeloop::MakeBody({"grid"}, spikeloop::Random(1));
  const spikeloop::BodyDescription description = body->Describe();
  spikeloop::Agent agent({}, 1);
  agent.Connect(description.wiring);
  spikeloop::Frame frame;
  spikeloop::Spikes action;
  for (int i = 0; i < 20'000; ++i) {
    frame.Clear();
    body->Step(action, frame);
    agent.Process(frame, description.frame_ticks, action);
  }
  const spikeloop::Tally score = body->metrics()[0];
  return score.sum / score.count > 0.3 ? 0 : 1;
}
