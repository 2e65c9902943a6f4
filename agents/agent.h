// Spikeloop's own agent, which turns the spikes of a body into actuator spikes and learns as it
// does so.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "spikeloop/agents/agent_settings.h"
#include "spikeloop/agents/network/network.h"
#include "spikeloop/agents/rules/learner.h"
#include "spikeloop/core/session/finding.h"

namespace spikeloop {

class SelfModel;

/// A spiking controller: a network and the rules by which it learns. It knows its body only by the
/// names of the channels and the spikes on them. One thread at a time may use it.
class Agent {
 public:
  /// The same settings and seed always give the same agent. Throws UserError for bad settings.
  Agent(const AgentSettings& settings, std::uint64_t seed);

  /// Connects the agent to a body. Call it before the first frame, and after each swap. The agent
  /// keeps its weights, and forgets the spikes that it has seen.
  void Connect(const Wiring& wiring) { learner_->Connect(wiring); }

  /// Runs the network through one frame of `ticks` ticks, and learns unless it is frozen. The
  /// network's answer replaces the spikes in `actuators`. Throws UserError for a frame that does
  /// not fit the body.
  void Process(const Frame& frame, int ticks, Spikes& actuators) {
    learner_->Process(frame, ticks, actuators);
  }

  /// Tells the agent that it has missed frames since the last one, as it may in real time.
  void NoteGap() { learner_->NoteGap(); }

  /// Says at which of the session's ticks the next frame starts. Findings are dated by this clock,
  /// which otherwise counts the ticks of the frames so far.
  void SetClock(Ticks tick);
  /// What the self-model concluded in the last frame. It is empty in nearly every frame.
  std::span<const AgentFinding> findings() const;
  /// [nats] The self-model's surprisal at the last frame, if it predicted that frame.
  std::optional<float> surprisal() const;

  /// Applies the AgentControls of the agent's settings, with `changes` in place of their values.
  /// Changes from earlier calls do not last. Throws KeyError for a bad key or value.
  void Control(const Settings& changes);

  /// Takes what another agent has learned, and keeps its own settings and random streams. Call it
  /// before Connect. Throws UserError unless the two networks have the same shape.
  void Adopt(const Agent& trained) { learner_->Adopt(LearnerIn(trained)); }

  /// Takes over from an agent with other settings, which is connected to `wiring`. Call it instead
  /// of Connect. The agent keeps the weights that fit its own network (see Network::Inherit), and
  /// none if the two networks are of different kinds.
  void Inherit(const Agent& old, const Wiring& wiring) {
    learner_->Inherit(LearnerIn(old), wiring);
  }

  /// Returns the weights of a link from `first_row` on, as many whole rows as fit `most` values.
  /// Throws UserError if the link has no weights or no such row.
  LinkWeights WeightsOf(int link, int first_row, std::size_t most) const {
    return learner_->WeightsOf(link, first_row, most);
  }
  /// Replaces weights of a link. Throws UserError unless they fit it.
  void SetWeights(const LinkWeights& weights) { learner_->SetWeights(weights); }

  /// While this is on, fired() has the last frame's spikes of each of AgentSettings::AllNodes.
  void KeepFired(bool keep) { learner_->KeepFired(keep); }
  std::span<const Spikes> fired() const { return learner_->fired(); }

  /// Starts to watch a neuron of one of AgentSettings::AllLayers, in place of any other. Call
  /// KeepFired(true) as well. Throws UserError if there is no such neuron, or the rule hides it.
  void Watch(std::string_view layer, int neuron);
  void StopWatching() { learner_->Watch(std::nullopt); }
  /// Has a reading of the watched neuron for each tick of the last frame. A reading is cheap to
  /// take and to keep, and StateOf tells what it means while the same neuron is watched.
  std::span<const float> readings() const { return learner_->readings(); }
  NeuronState StateOf(float reading) const { return learner_->StateOf(reading); }

  /// Returns what the rule shows of a network of its own. It is empty for any other rule.
  NetworkOutline Outline() const { return learner_->Outline(); }

  const AgentSettings& settings() const { return settings_; }
  /// These two give the network that the settings describe. They throw UserError if the agent's
  /// rule runs a network of its own instead.
  const Network& network() const;
  std::span<Layer> layers() { return const_cast<Network&>(network()).layers(); }

  /// Saves the agent, or restores it into a new agent with the same settings. A restored agent goes
  /// on bit for bit. The new agent's controls may differ, and the saved ones replace them.
  void Persist(Archive& archive) { learner_->Persist(archive); }

 private:
  /// Returns the other's learner. Its self-model is left behind if this agent has none.
  const Learner& LearnerIn(const Agent& other) const;

  AgentSettings settings_;
  std::unique_ptr<Learner> learner_;
  SelfModel* self_model_;  ///< It is `learner_` if the agent has a self-model, and otherwise null.
};

}  // namespace spikeloop
