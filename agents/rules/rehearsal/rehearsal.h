// The rule `rehearsal`: a spiking network with hidden layers and a short-term memory, which learns
// the values of its actions from frames that it remembers. docs/concepts/rehearsal.md describes it.
#pragma once

#include "spikeloop/agents/rules/own_network_learner.h"
#include "spikeloop/agents/rules/rehearsal/trainer.h"

namespace spikeloop {

class Rehearsal final : public OwnNetworkLearner {
 public:
  /// Throws KeyError if the settings ask for a size that the rule cannot have.
  static Ports LayersOf(const RehearsalSettings& settings);

  Rehearsal(const RehearsalSettings& settings, const LearnerContext& context);

  NetworkOutline Outline() const override;

  const rehearsal::Knowledge& knowledge() const { return knowledge_; }
  /// What the last frame added to the short-term memory.
  const rehearsal::Activity& traces() const { return traces_; }

 private:
  void NoteGap() override { knowledge_.store.Interrupt(); }
  void Retract(int frames) override { knowledge_.store.DropNewest(frames); }
  void Relearn() override;
  void Restart() override;
  void Run(const Frame& frame, int ticks, Spikes& actuators) override;
  void TakeOver(const OwnNetworkLearner& other) override;
  void PersistRule(Archive& archive) override;
  void ReadWeights(LinkWeights& weights) const override;

  /// Call it whenever the motor has changed.
  void ScaleSettings();
  void BeginLearning();
  void KeepNewest(int frames) { knowledge_.store.Trim(frames, 0, frames); }
  /// Counts the frame's spikes on each sensor channel, into `sensations_`.
  void Sense(const Frame& frame, int ticks);
  rehearsal::Outcome OutcomeOf(const Frame& frame) const;
  rehearsal::InputCode Code() const;
  /// Runs the hidden neurons through the frame.
  void Respond(const rehearsal::InputCode& code, int ticks);
  void Remember(const rehearsal::InputCode& code, const rehearsal::Moment& moment);

  const RehearsalSettings given_;
  RehearsalSettings settings_;  ///< Those that were given, scaled for the present body.
  bool needs_gait_ = false;     ///< What NeedsGait says of the present body.
  Random random_;
  rehearsal::Knowledge knowledge_;

  rehearsal::Membranes membranes_;
  rehearsal::Policy policy_;
  double replays_owed_ = 0;

  // Working space.
  rehearsal::Trainer trainer_;
  rehearsal::Response response_;
  rehearsal::Activity traces_;
  std::vector<int> counts_;
  std::vector<int> active_channels_;
  std::vector<rehearsal::Sensation> sensations_;
};

}  // namespace spikeloop
