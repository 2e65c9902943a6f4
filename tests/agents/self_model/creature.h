// An agent in a body, without a session between them.
#pragma once

#include "spikeloop/agents/agent.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/rig.h"
#include "spikeloop/tests/support/agents.h"

namespace spikeloop {

class Creature {
 public:
  static constexpr const char* kRehearsal = "{rule: rehearsal, self_model: true}";

  explicit Creature(const std::string& settings = kRehearsal, const BodySpec& body = {"grid"})
      : agent(ParseAgent(settings), 1) {
    Enter(body);
  }

  /// Returns a creature that has learned the body of this kind for long enough to notice faults.
  static Creature Trained(const std::string& kind = "grid") {
    static std::map<std::string, std::string> states;
    Creature creature(kRehearsal, {kind});
    if (states.contains(kind)) {
      RestoreState(creature, states[kind]);
    } else {
      creature.Play(kind == "grid" ? 12'000 : 30'000);
      states[kind] = SaveState(creature);
    }
    return creature;
  }

  /// Puts the agent into a new body.
  void Enter(const BodySpec& body) {
    description_ = std::make_shared<BodyDescription>(DescribeBody(body));
    rig_.emplace(description_, Random(2), limits::kSpikesPerFrame);
    agent.Connect(wiring());
    answer_.clear();
  }
  Ticks tick() const { return tick_; }
  const Wiring& wiring() const { return description_->wiring; }

  void Break(FaultSpec fault) {
    fault.id = "f" + std::to_string(rig_->faults().size());
    rig_->Add(rig_->Prepare(fault, tick_));
  }
  void Mend() { rig_->Clear("", tick_); }

  /// Returns the score over these frames.
  double Play(int frames) {
    const Tally before = rig_->body().metrics()[0];
    Frame frame;
    for (int i = 0; i < frames; ++i, tick_ += description_->frame_ticks) {
      rig_->Step(tick_, answer_, frame);
      agent.Process(frame, description_->frame_ticks, answer_);
      sent.insert(sent.end(), answer_.begin(), answer_.end());
      for (const AgentFinding& found : agent.findings()) {
        findings.push_back(found.kind + " " + found.target + ": " + found.response);
        noticed_tick = found.noticed_tick;
      }
    }
    const Tally after = rig_->body().metrics()[0];
    return (after.sum - before.sum) / (after.count - before.count);
  }
  /// Plays, and returns the findings since the last call.
  std::vector<std::string> FindingsAfter(int frames) {
    Play(frames);
    return std::exchange(findings, {});
  }

  void Persist(Archive& archive) {
    rig_->Persist(archive);
    agent.Persist(archive);
    archive.Value(tick_);
    archive.Value(answer_, Line::kActuator, ChannelCount(wiring().actuators),
                  description_->frame_ticks);
  }

  Agent agent;
  Spikes sent;  ///< All the actuator spikes so far.
  std::vector<std::string> findings;
  Ticks noticed_tick = -1;  ///< That of the last finding.

 private:
  std::shared_ptr<const BodyDescription> description_;
  std::optional<Rig> rig_;
  Ticks tick_ = 0;
  Spikes answer_;
};

inline FaultSpec Crossing() { return {"permute", "actuator/left,right"}; }

inline FaultSpec LossOfLeg(const std::string& leg) {
  return {"setting", "body/" + leg + "_length", {{"value", "0.1"}}};
}

/// Returns the leg that the trained walker misses most. A young gait may leave a leg unused.
inline std::string MostNeededLeg() {
  std::map<double, std::string> legs;
  for (const char* leg : {"front_left", "front_right", "hind_left", "hind_right"}) {
    Creature walker = Creature::Trained("walker");
    walker.Break(LossOfLeg(leg));
    legs[walker.Play(500)] = leg;
  }
  return legs.begin()->second;
}

}  // namespace spikeloop
