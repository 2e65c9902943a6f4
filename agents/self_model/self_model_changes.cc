// What a SelfModel does when its body changes, and when it takes over from another agent.
#include "spikeloop/agents/self_model/diagnosis/gait_diagnosis.h"
#include "spikeloop/agents/self_model/diagnosis/locating.h"
#include "spikeloop/agents/self_model/self_model.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {
namespace {

using self_model::Controller;
using self_model::Explanation;
using self_model::Flaw;
using self_model::KnownBody;

/// The agent tries to reach a verdict when its probe has caused these numbers of frames.
constexpr std::array kVerdictFrames = {40, 80, 160, 400};
/// The probe ends early if the log holds this many spikes.
constexpr std::size_t kMostLoggedSpikes = 2 << 20;
/// [frames] The controller forgets this many frames from before the first sign of a change too.
constexpr int kDoubtfulFrames = 20;
/// [frames] A model that is younger than this is expected to fit badly.
constexpr int kMatureAge = 4000;
/// A port is named if its surprisal in a probe has risen by this share of the largest rise.
constexpr double kLocatedShare = 0.5;

/// Returns the flaws that a controller has to live with, because no repair undoes them fully.
Explanation LastingOf(Explanation explanation) {
  std::erase_if(explanation, [](const Flaw& flaw) {
    return flaw.kind == self_model::FlawKind::kPermute || flaw.line == Line::kReward;
  });
  return explanation;
}

/// Gives a successor the frames of the probe. If no flaw accounts for them, it counts them too.
void LearnProbe(const self_model::FrameLog& log, std::int64_t first, const Explanation& explanation,
                Random& random, self_model::BodyModel& model) {
  if (explanation.empty()) {
    model.recounted = true;
    model.census = self_model::Census(model.anatomy);
    std::vector<int> counts;
    for (std::int64_t frame = first; frame < log.end(); ++frame) {
      self_model::CountSpikes(log[frame].sensors, model.anatomy.sensors, counts);
      model.census.Add(model.anatomy, counts);
    }
  }
  self_model::Tracker tracker(model.anatomy, explanation, 1, first, Random());
  while (tracker.CanFollow(log)) {
    if (tracker.Follow(model, log)) {
      model.clips.Append(tracker.newest());
    } else {
      model.clips.Interrupt();
    }
  }
  model.clips.AdmitAll(random);
}

}  // namespace

std::unique_ptr<Learner> SelfModel::CopyOf(const Learner& learner, const Wiring& wiring) {
  std::unique_ptr<Learner> copy = make_(Random(random_.Next()));
  copy->Adopt(learner);
  copy->Connect(wiring);
  return copy;
}

void SelfModel::Connect(const Wiring& wiring) {
  self_model::Anatomy::Check(wiring);
  if (wiring != wiring_) {
    if (const KnownBody* original = memory_.OriginalOf(wiring)) {
      controller_ = original->controller;
    } else if (memory_.OriginalOf(wiring_) != nullptr) {
      // The learner itself moves on to the new body, and a copy stays with the old one.
      std::unique_ptr<Learner> copy = CopyOf(*controller_->learner, wiring_);
      controller_->learner->Connect(wiring);
      controller_ =
          std::make_shared<Controller>(std::exchange(controller_->learner, std::move(copy)));
    }
  }
  controller_->learner->Connect(wiring);
  if (controller_->fallback) controller_->fallback->Connect(wiring);
  met_ = met_ && wiring == wiring_;
  wiring_ = wiring;
  after_gap_ = true;
  probe_.reset();
  Instruct();
}

void SelfModel::Meet(int ticks) {
  const KnownBody* const original = memory_.OriginalOf(wiring_);
  if (original != nullptr && original->model->anatomy.ticks == ticks) {
    memory_.Recall(*original);
    if (learning_) findings_.push_back({clock_, clock_, "mended", "", "recalled"});
  } else {
    memory_.Forget(wiring_);
    KnownBody body(
        std::make_shared<self_model::BodyModel>(self_model::Anatomy(wiring_, ticks), random_),
        controller_);
    body.founder = body.original = true;
    memory_.Add(std::move(body));
  }
  met_ = true;
  log_ = {};
  probe_.reset();
  memory_.newest().alarm.Reset();
  Track();
  Instruct();
}

void SelfModel::ConsiderVerdict() {
  const std::int64_t frames = log_.end() - probe_->first();
  const bool gait = memory_.newest().model->anatomy.needs_gait();
  const bool last = (!gait && frames >= kVerdictFrames.back()) || log_.spikes() > kMostLoggedSpikes;
  const bool due = gait ? frames % self_model::kGaitVerdictInterval == 0
                        : std::ranges::count(kVerdictFrames, frames) > 0;
  if (!last && !due) return;
  const self_model::Alarm& alarm = memory_.newest().alarm;
  const self_model::Case matter = {.log = log_,
                                   .first = probe_->first(),
                                   .known = memory_.Accounts(),
                                   .present = memory_.newest().account(),
                                   .usual = memory_.OriginalOf(wiring_)->alarm.usual(),
                                   .tolerance = memory_.OriginalOf(wiring_)->alarm.tolerance(),
                                   .repeated = alarm.repeated(),
                                   .persistent = alarm.persistent() && memory_.newest().teaches(),
                                   .ailing = alarm.ailing(),
                                   .amplified = probe_->amplifies(),
                                   .last_chance = last};
  const self_model::Verdict verdict =
      gait ? self_model::DiagnoseGait(matter, probe_->stirred(), alarm.port_signs(), tuning_,
                                      random_)
           : self_model::Diagnose(matter, tuning_, random_);
  if (verdict.wants_stirring) {
    probe_->Stir(log_.end());
    return Instruct();
  }
  if (!verdict.conclusive) return probe_->Suspect(LossIn(verdict.account.explanation));
  Respond(verdict);
  probe_.reset();
  Track();
  Instruct();
}

void SelfModel::Respond(const self_model::Verdict& verdict) {
  const auto& [model, explanation, marks] = verdict.account;
  const auto matches = [&](const KnownBody& body) {
    return body.model.get() == verdict.account.model &&
           AreAlike(body.explanation, verdict.account.explanation);
  };
  KnownBody& present = memory_.newest();
  const bool gait = model->anatomy.needs_gait();
  const bool complete = verdict.complete ||
                        (!gait && model->age < kMatureAge && !present.original && matches(present));
  if (complete && matches(present)) {
    if (present.alarm.persistent()) present.model->clips.AdmitAll(random_);
    present.model->clips.Interrupt();
    present.alarm.Dismiss();
    present.explanation = explanation;
    present.repair = {*model, self_model::ActuatorPath(model->anatomy, explanation), random_};
    return;
  }

  if (gait) controller_->learner = std::move(probe_->unspoilt());
  controller_->learner->Retract((gait ? 0 : present.alarm.age()) + kDoubtfulFrames);
  present.model->clips.DropWaiting();
  const KnownBody before = present;
  present.alarm.Reset();
  const auto known = std::ranges::find_if(memory_.bodies(), matches);
  const bool recalled = complete && known != memory_.bodies().end();
  if (recalled) {
    memory_.Recall(*known);
  } else {
    AddBody(verdict, before.alarm.crippled());
  }
  controller_ = memory_.newest().controller;
  acting().NoteGap();
  Report(before, verdict, recalled);
}

void SelfModel::AddBody(const self_model::Verdict& verdict, bool crippled) {
  const Explanation& explanation = verdict.account.explanation;
  const Explanation lasting = LastingOf(explanation);
  // The new controller starts from that of the body which has most of the same flaws, and no other.
  const KnownBody* parent = nullptr;
  for (const KnownBody& body : memory_.bodies()) {
    if (body.model.get() != verdict.account.model) continue;
    const auto rank = [&](const KnownBody& each) {
      const Explanation own = LastingOf(each.explanation);
      return std::pair(-std::ssize(Without(own, lasting)), std::ssize(own));
    };
    if (parent == nullptr || rank(body) >= rank(*parent)) parent = &body;
  }

  // A new gait needs a model of its own, even if the flaws explain why the old one fails.
  const bool gait = parent->model->anatomy.needs_gait();
  const bool relearns = !verdict.complete || !AreAlike(LastingOf(parent->explanation), lasting);
  const bool founder = gait ? relearns : !verdict.complete;
  KnownBody body(
      founder ? std::make_shared<self_model::BodyModel>(parent->model->Successor()) : parent->model,
      parent->controller);
  body.explanation = explanation;
  body.marks = verdict.account.marks;
  body.founder = founder;
  body.repair = {*parent->model, self_model::ActuatorPath(body.model->anatomy, explanation),
                 random_};
  if (relearns) {
    // A new gait is worse than the old one for too long to win a contest with it.
    const Learner& learner = parent->controller->acting();
    body.controller = std::make_shared<Controller>(CopyOf(learner, wiring_),
                                                   gait ? nullptr : CopyOf(learner, wiring_));
    if (!gait || crippled) body.controller->learner->Relearn();
  } else if (!RewardsAreDead(explanation)) {
    body.alarm = parent->alarm;  // If the repair is right, the frames will be as they were.
  }
  if (body.founder) LearnProbe(log_, probe_->first(), explanation, random_, *body.model);
  memory_.Add(std::move(body));
}

std::optional<std::vector<int>> SelfModel::UnexplainedPorts(const KnownBody& before,
                                                            const self_model::Verdict& verdict) {
  const KnownBody& body = memory_.newest();
  const self_model::BodyModel* const original = memory_.OriginalOf(wiring_)->model.get();
  if (body.model == before.model || body.model.get() == original) return std::nullopt;
  if (!original->anatomy.needs_gait()) {
    return self_model::PortsThatStandOut(
        self_model::RisesInProbe({original, body.explanation}, log_, probe_->first()),
        kLocatedShare);
  }
  if (!verdict.complete) return verdict.ports;
  std::vector<int> marks;
  std::ranges::set_difference(body.marks, before.marks, std::back_inserter(marks));
  if (marks.empty() || !Without(body.explanation, before.explanation).empty()) return std::nullopt;
  return marks;
}

void SelfModel::Report(const KnownBody& before, const self_model::Verdict& verdict, bool recalled) {
  const KnownBody& body = memory_.newest();
  // With a gait, an earlier alarm that came to nothing was a stumble and no sign of this change.
  const bool persistent = before.alarm.persistent() && !before.model->anatomy.needs_gait();
  const auto report = [&](std::string kind, std::string target, std::string response) {
    if (findings_.size() == limits::kFrameFindings) return;
    const Ticks noticed = kind == "mended" || !persistent ? alarm_tick_ : earlier_alarm_tick_;
    findings_.push_back({clock_, std::min(noticed, clock_), std::move(kind), std::move(target),
                         recalled ? "recalled" : std::move(response)});
  };
  for (const Flaw& flaw : Without(body.explanation, before.explanation))
    report(NameOf(flaw.kind), TargetOf(flaw, wiring_), ResponseTo(flaw));
  if (const auto ports = UnexplainedPorts(before, verdict))
    report("unknown", self_model::TargetOf(*ports, wiring_), "relearning");
  if (!findings_.empty()) return;

  const bool same_controller = body.controller == before.controller;
  for (const Flaw& flaw : Without(before.explanation, body.explanation))
    report("mended", TargetOf(flaw, wiring_), same_controller ? "rewired" : "relearning");
  if (findings_.empty()) report("mended", "", "relearning");
}

void SelfModel::TakeOver(const SelfModel& other, const Transfer& transfer) {
  // The learner that this agent was made with takes over the other's present one.
  transfer(*controller_->learner, *other.controller_->learner, other.wiring_);
  memory_ = other.memory_.Copy([&](const KnownBody& body) {
    const auto heir_of = [&](const Learner& from) {
      std::unique_ptr<Learner> heir = make_(Random(random_.Next()));
      transfer(*heir, from, body.model->anatomy.wiring);
      return heir;
    };
    const Controller& from = *body.controller;
    std::shared_ptr<Controller> copy = &from == other.controller_.get()
                                           ? controller_
                                           : std::make_shared<Controller>(heir_of(*from.learner));
    copy->fallback = from.fallback ? heir_of(*from.fallback) : nullptr;
    copy->contest = from.contest;
    return copy;
  });
  wiring_ = other.wiring_;
  met_ = other.met_;
  log_ = {};
  probe_.reset();
  if (!met_) return;
  memory_.newest().model->clips.Interrupt();
  Track();
}

void SelfModel::Adopt(const Learner& trained) {
  const auto* other = dynamic_cast<const SelfModel*>(&trained);
  if (other == nullptr) return controller_->learner->Adopt(trained);
  TakeOver(*other, [](Learner& heir, const Learner& from, const Wiring& wiring) {
    heir.Adopt(from);
    if (!wiring.actuators.empty()) heir.Connect(wiring);
  });
}

void SelfModel::Inherit(const Learner& old, const Wiring& wiring) {
  self_model::Anatomy::Check(wiring);
  const auto* other = dynamic_cast<const SelfModel*>(&old);
  if (other == nullptr || other->wiring_.actuators.empty()) {
    controller_->learner->Inherit(other == nullptr ? old : other->acting(), wiring);
  } else {
    TakeOver(*other, &Learner::Inherit);
  }
  Connect(wiring);
}

}  // namespace spikeloop
