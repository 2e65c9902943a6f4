// The self-model notices that the body has changed, names the change, and responds to it.
// docs/concepts/self-model.md describes it.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/probe.h"
#include "spikeloop/agents/self_model/response/memory.h"
#include "spikeloop/core/session/finding.h"

namespace spikeloop {

/// It stands in for the learner of any rule, and passes each call on to the controller of the
/// present body. Until it has raised an alarm, it changes no spike.
class SelfModel final : public Learner {
 public:
  /// The first controller is made from `random` itself, as it would be without a self-model.
  /// `neurons` is the number of neurons that a controller has.
  SelfModel(self_model::MakeLearner make, const Random& random, int neurons,
            const self_model::Tuning& tuning = {});

  void Connect(const Wiring& wiring) override;
  void Process(const Frame& frame, int ticks, Spikes& actuators) override;
  void Adopt(const Learner& trained) override;
  void Inherit(const Learner& old, const Wiring& wiring) override;
  void NoteGap() override;
  void SetLearning(bool learning) override;
  void KeepFired(bool keep) override;
  void Watch(std::optional<NeuronPlace> neuron) override;
  void Silence(std::span<const int> neurons) override;
  void Persist(Archive& archive) override;

  std::span<const Spikes> fired() const override { return acting().fired(); }
  std::span<const float> readings() const override { return acting().readings(); }
  NeuronState StateOf(float reading) const override { return acting().StateOf(reading); }
  NetworkOutline Outline() const override { return acting().Outline(); }
  LinkWeights WeightsOf(int link, int first_row, std::size_t most) const override {
    return acting().WeightsOf(link, first_row, most);
  }
  void SetWeights(const LinkWeights& weights) override { acting().SetWeights(weights); }
  const Network* network() const override { return acting().network(); }

  /// The learner that steers the body at present.
  Learner& acting() const { return controller_->acting(); }

  // Agent documents these three.
  void SetClock(Ticks tick) { clock_ = tick; }
  std::span<const AgentFinding> findings() const { return findings_; }
  std::optional<float> surprisal() const { return surprisal_; }

 private:
  /// Gives a learner what another has learned, and connects it to a body.
  using Transfer = std::function<void(Learner& heir, const Learner& from, const Wiring& wiring)>;

  // self_model.cc has the work of each frame.
  void Observe(const Frame& frame);
  void Study(const std::optional<self_model::Score>& score);
  void Act(const Frame& frame, int ticks, Spikes& actuators);
  /// Turns the controller's spikes into those that the repair sends.
  void Drive(Spikes& actuators);
  /// Passes the freezing, the silenced neurons and what is watched on to the acting learner.
  void Instruct();
  /// Starts to follow the newest body anew, from the last few frames of the log.
  void Track();

  // self_model_changes.cc has what happens when the body changes.
  void Meet(int ticks);
  void ConsiderVerdict();
  void Respond(const self_model::Verdict& verdict);
  void AddBody(const self_model::Verdict& verdict, bool crippled);
  void Report(const self_model::KnownBody& before, const self_model::Verdict& verdict,
              bool recalled);
  /// If the newest body has a change that no flaw explains, returns the sensor ports that show it.
  std::optional<std::vector<int>> UnexplainedPorts(const self_model::KnownBody& before,
                                                   const self_model::Verdict& verdict);
  void TakeOver(const SelfModel& other, const Transfer& transfer);
  std::unique_ptr<Learner> CopyOf(const Learner& learner, const Wiring& wiring);

  const self_model::MakeLearner make_;
  const int neurons_;
  const self_model::Tuning tuning_;
  Random random_;
  Wiring wiring_;
  self_model::Memory memory_;
  /// Once the agent has had a frame of the present wiring, this is the newest body's controller.
  std::shared_ptr<self_model::Controller> controller_;
  bool met_ = false;  ///< Whether it has had such a frame. Only then are the next four in use.

  self_model::FrameLog log_;
  std::optional<self_model::Tracker> tracker_;
  /// Follows the original body, as long as only the surprisal could tell that it is back.
  std::optional<self_model::Tracker> rival_;
  std::optional<self_model::Probe> probe_;

  Ticks clock_ = 0;
  Ticks alarm_tick_ = 0;          ///< When the last alarm was raised.
  Ticks earlier_alarm_tick_ = 0;  ///< When the one that it repeats was, or else the same.
  bool after_gap_ = true;
  bool learning_ = true;
  std::vector<int> silenced_;

  bool keep_fired_ = false;
  std::optional<NeuronPlace> watched_;
  std::vector<AgentFinding> findings_;
  std::optional<float> surprisal_;

  // Working space.
  self_model::Prediction prediction_;
  std::vector<int> counts_;
  Frame repaired_;
  Spikes meant_;
};

}  // namespace spikeloop
