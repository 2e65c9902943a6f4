#include "spikeloop/agents/self_model/self_model.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {
namespace {

/// The log always reaches this far back, which is enough for the longest delays on both lines.
constexpr int kLoggedFrames = 3 * self_model::Flaw::kLongestLag;
/// The census counts only this many frames, so that a slow change cannot become usual.
constexpr int kCensusFrames = 10'000;
/// The tracker's particles. With blind sensors it must keep several places in mind for long.
constexpr int kParticles = 12;
constexpr int kBlindParticles = 32;
/// Replaces Tuning::test_share once single spikes seem to arrive.
constexpr double kHopefulTestShare = 0.5;
/// The cost of a punishment in the contest, if the body states none.
constexpr double kContestCost = 0.03;

double RewardOf(const Frame& frame, const Wiring& wiring) {
  double reward = 0;
  for (const Spike& spike : frame.rewards) reward += spike.weight;
  for (const Spike& spike : frame.punishments)
    reward -= spike.weight * wiring.punishment_cost.value_or(kContestCost);
  return std::clamp(reward, -1e8, 1e8);
}

}  // namespace

SelfModel::SelfModel(self_model::MakeLearner make, const Random& random, int neurons,
                     const self_model::Tuning& tuning)
    : make_(std::move(make)),
      neurons_(neurons),
      tuning_(tuning),
      random_(random.Derive("self_model")),
      controller_(std::make_shared<self_model::Controller>(make_(random))) {}

void SelfModel::Process(const Frame& frame, int ticks, Spikes& actuators) {
  CheckAgentFrame(frame, ticks, ChannelCount(wiring_.sensors), ChannelCount(wiring_.actuators));
  findings_.clear();
  if (!met_ || ticks != memory_.newest().model->anatomy.ticks) Meet(ticks);
  Observe(frame);
  Act(frame, ticks, actuators);
  log_.Answer(actuators);
  clock_ = std::min(clock_ + ticks, limits::kTicks);
}

void SelfModel::Observe(const Frame& frame) {
  log_.Add(frame, std::exchange(after_gap_, false),
           (probe_ ? probe_->first() : log_.end()) - kLoggedFrames);
  const self_model::BodyModel& model = *memory_.newest().model;
  std::optional<self_model::Score> score;
  if (tracker_->CanFollow(log_)) score = tracker_->Follow(model, log_);
  surprisal_ = score ? std::optional(score->surprisal) : std::nullopt;
  std::optional<self_model::Score> rival;
  if (rival_) rival = rival_->Follow(*memory_.OriginalOf(wiring_)->model, log_);
  if (!learning_) return;

  self_model::KnownBody& body = memory_.newest();
  const auto note_reward = [&] {
    body.alarm.NoteReward(RewardOf(frame, wiring_), frame.end != EpisodeEnd::kNone, tuning_);
  };
  if (probe_) {
    if (!probe_->stirred()) note_reward();  // The controller still acts.
    return ConsiderVerdict();
  }
  self_model::CountSpikes(frame.sensors, model.anatomy.sensors, counts_);
  if (body.alarm.Acquit(body.explanation, counts_, model.anatomy.ticks)) Track();
  body.alarm.NoteCounts(model, body.explanation, tracker_->sensors(), counts_,
                        self_model::OutcomeOf(frame));
  if (score) body.alarm.NoteScore(*score, model, body.teaches(), tuning_);
  if (score && !score->ended) body.alarm.NotePorts(*tracker_, model);
  if (score && rival) {
    const self_model::KnownBody& original = *memory_.OriginalOf(wiring_);
    body.alarm.NoteRival(*score, *rival, body.model == original.model ? nullptr : &original.alarm);
  }
  note_reward();
  Study(score);
  if (body.alarm.level() < 1 || memory_.OriginalOf(wiring_)->model->clips.kept().empty()) return;
  earlier_alarm_tick_ = body.alarm.repeated() ? alarm_tick_ : clock_;
  alarm_tick_ = clock_;
  probe_.emplace(log_.end());
  if (model.anatomy.needs_gait()) {
    probe_->unspoilt() = CopyOf(*controller_->learner, wiring_);
    probe_->unspoilt()->Retract(body.alarm.age());
  } else {
    probe_->Stir(log_.end());
  }
  Instruct();
}

void SelfModel::Study(const std::optional<self_model::Score>& score) {
  self_model::KnownBody& body = memory_.newest();
  if (!body.teaches()) return;
  self_model::BodyModel& model = *body.model;
  const bool counts =
      body.original || (body.founder && model.recounted && body.explanation.empty());
  if (counts && model.census.frames() < kCensusFrames && body.alarm.level() < 0.5)
    model.census.Add(model.anatomy, counts_);
  if (score) {
    model.clips.Append(tracker_->newest());
  } else {
    model.clips.Interrupt();
  }
  if (body.alarm.level() < 0.25) model.clips.Admit(random_);
  model.Train(tuning_, random_, prediction_);
}

void SelfModel::Act(const Frame& frame, int ticks, Spikes& actuators) {
  const self_model::KnownBody& body = memory_.newest();
  const self_model::Anatomy& anatomy = body.model->anatomy;
  if (learning_ && !probe_ && controller_->fallback &&
      controller_->contest.Note(RewardOf(frame, wiring_), frame.end != EpisodeEnd::kNone,
                                tuning_)) {
    acting().NoteGap();
    Instruct();
  }

  const bool repairs = !body.explanation.empty();
  if (repairs) {
    repaired_ = frame;
    body.repair.Sense(*body.model, log_, *tracker_, random_, repaired_.sensors);
  }
  acting().Process(repairs ? repaired_ : frame, ticks, actuators);
  if (!AreWithin(actuators, 0, ticks, anatomy.actuators))
    throw UserError("the saved agent's controller does not fit its body");
  if (repairs) Drive(actuators);
  if (probe_)
    probe_->Act(*memory_.OriginalOf(wiring_)->model, log_.end() - 1, tuning_, random_, actuators);
}

void SelfModel::Drive(Spikes& actuators) {
  const self_model::KnownBody& body = memory_.newest();
  const self_model::Anatomy& anatomy = body.model->anatomy;
  meant_.swap(actuators);
  // Spikes that are multiplied would hide that the actuator has been mended. Now and then the agent
  // therefore sends single ones, and more often once they begin to arrive.
  const bool testing =
      rival_ && learning_ && body.repair.amplifies() &&
      random_.Chance(body.alarm.rival_level() > 0.1 ? kHopefulTestShare : tuning_.test_share);
  if (testing) {
    counts_.assign(anatomy.actuators, 0);
    std::erase_if(meant_, [&](const Spike& spike) { return counts_[spike.channel]++ > 0; });
    self_model::Repair(anatomy).Drive(anatomy, tracker_->actuators(), meant_, random_, actuators);
  } else {
    body.repair.Drive(anatomy, tracker_->actuators(), meant_, random_, actuators);
  }
}

void SelfModel::Instruct() {
  Learner& learner = acting();
  const bool rewarded = !met_ || !RewardsAreDead(memory_.newest().explanation);
  learner.Silence(silenced_);
  const bool stirring = probe_ && probe_->stirred();
  learner.SetLearning(learning_ && !stirring && rewarded && &learner == controller_->learner.get());
  learner.KeepFired(keep_fired_);
  learner.Watch(watched_);
}

void SelfModel::Track() {
  const self_model::KnownBody& body = memory_.newest();
  const self_model::Anatomy& anatomy = body.model->anatomy;
  const std::int64_t first =
      std::max(log_.first(), log_.end() - self_model::Flaw::kLongestLag - self_model::kLookBack);
  const bool blind = std::ranges::any_of(body.explanation, [](const self_model::Flaw& flaw) {
    return flaw.counted() &&
           (flaw.kind == self_model::FlawKind::kDead || flaw.kind == self_model::FlawKind::kStuck);
  });
  tracker_.emplace(anatomy, body.explanation, blind ? kBlindParticles : kParticles, first,
                   Random(random_.Next()));
  while (tracker_->CanFollow(log_)) tracker_->Follow(*body.model, log_);

  rival_.reset();
  if (body.original || std::ranges::any_of(body.explanation, &self_model::Flaw::counted)) return;
  if (anatomy.needs_gait()) return;  // The original model would not know the new gait.
  rival_.emplace(anatomy, self_model::Explanation(), 1, log_.end(), Random());
}

void SelfModel::NoteGap() {
  after_gap_ = true;
  acting().NoteGap();
}

void SelfModel::SetLearning(bool learning) {
  if (std::exchange(learning_, learning) == learning) return;
  probe_.reset();
  if (met_) memory_.newest().model->clips.Interrupt();
  Instruct();
}

void SelfModel::KeepFired(bool keep) {
  keep_fired_ = keep;
  acting().KeepFired(keep);
}

void SelfModel::Watch(std::optional<NeuronPlace> neuron) {
  watched_ = neuron;
  acting().Watch(neuron);
}

void SelfModel::Silence(std::span<const int> neurons) {
  silenced_.assign(neurons.begin(), neurons.end());
  acting().Silence(neurons);
}

void SelfModel::Persist(Archive& archive) {
  self_model::Persist(archive, wiring_);
  memory_.Persist(archive, make_);
  archive.Value(met_);
  archive.Require(!met_ || (!memory_.empty() && memory_.newest().model->anatomy.wiring == wiring_));
  if (met_) {
    const self_model::Anatomy& anatomy = memory_.newest().model->anatomy;
    controller_ = memory_.newest().controller;
    log_.Persist(archive, anatomy);
    if (archive.restoring()) Track();
    tracker_->Persist(archive, anatomy, log_);
    if (rival_) rival_->Persist(archive, anatomy, log_);
    bool probing = probe_.has_value();
    archive.Value(probing);
    if (archive.restoring() && probing) {
      probe_.emplace(0);
      if (anatomy.needs_gait()) probe_->unspoilt() = make_(Random());
    }
    if (probing) probe_->Persist(archive);
    archive.Require(!probing || (probe_->first() >= log_.first() &&
                                 probe_->stirred().value_or(probe_->first()) <= log_.end()));
  } else if (const self_model::KnownBody* returned = memory_.OriginalOf(wiring_)) {
    controller_ = returned->controller;
  } else {
    self_model::Persist(archive, *controller_, make_);
  }
  random_.Persist(archive);
  archive.Value(clock_, 0, limits::kTicks);
  archive.Value(alarm_tick_, 0, limits::kTicks);
  archive.Value(earlier_alarm_tick_, 0, alarm_tick_);
  archive.Value(after_gap_);
  archive.Value(learning_);
  archive.List(silenced_, neurons_, [&](int& neuron) { archive.Value(neuron, 0, neurons_ - 1); });
}

}  // namespace spikeloop
