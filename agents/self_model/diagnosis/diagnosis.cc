#include "spikeloop/agents/self_model/diagnosis/diagnosis.h"

#include <algorithm>

#include "spikeloop/agents/self_model/diagnosis/count_flaws.h"
#include "spikeloop/agents/self_model/diagnosis/phases.h"
#include "spikeloop/agents/self_model/diagnosis/search.h"
#include "spikeloop/agents/self_model/diagnosis/suspects.h"

namespace spikeloop::self_model {
namespace {

/// With fewer frames than this, an alarm is not dismissed, and no new chancy flaw is named.
constexpr int kFramesForDoubt = 160;
/// [nats] Remembered dead sensors are recognised if they explain the frames at most this much
/// worse.
constexpr double kRecognitionLoss = 16;
/// [nats] These replace Tuning::fit_margin for flaws that are counted, and for a persistent alarm.
constexpr double kCountedMargin = 2.5;
constexpr double kStrictMargin = 0.5;
/// [standard errors] A lead of this size is enough when the probe cannot go on.
constexpr double kFaintLead = 0.5;

Explanation CountedOf(Explanation explanation) {
  std::erase_if(explanation, std::not_fn(&Flaw::counted));
  return explanation;
}

Explanation UncountedOf(Explanation explanation) {
  std::erase_if(explanation, std::mem_fn(&Flaw::counted));
  return explanation;
}

class Diagnosis {
 public:
  Diagnosis(const Case& matter, const Tuning& tuning, const Random& random)
      : matter_(matter),
        tuning_(tuning),
        original_(*matter.known.front().model),
        usual_(std::max(matter.usual, original_.UsualSurprisal())),
        sharpness_(original_.census.SharpnessAt(usual_)),
        court_(matter.log, matter.first, sharpness_, tuning, random) {}

  Verdict Run() {
    const int frames = court_.frames();
    Explanation start = CountFlaws();
    const bool recognised = RecogniseDeadSensors(start);
    if (!matter_.last_chance && !start.empty() &&
        (frames < Search::kFramesForChance || !recognised))
      return {.conclusive = false};
    for (Flaw& phase : FindPhase(original_.anatomy, matter_.log, matter_.first))
      start.push_back(std::move(phase));

    Search search = BestSearch(start);
    Trial best = search.best();
    if (matter_.last_chance && !matter_.counts_only && !Fits(best, search)) {
      // With so many wirings to choose from, one is believed only if it leaves nothing to explain.
      Trial untangled = search.Untangled();
      if (Fits(untangled, search) && Beats(untangled, best)) best = std::move(untangled);
    }
    const std::optional<Trial> incumbent = Incumbent(start);
    const bool simpler = incumbent && best.model == incumbent->model &&
                         best.explanation.size() < incumbent->explanation.size();
    const bool unchanged =
        incumbent && !(simpler ? Leads(best, *incumbent, kClearLead) : Beats(best, *incumbent));
    const bool fits = unchanged ? Fits(best, search) || Fits(*incumbent, search)
                                : Fits(best, search) && OutlastsLearning(best);
    if (unchanged) best = *incumbent;

    if (!matter_.last_chance) {
      const bool slow =
          unchanged || (std::ranges::any_of(best.explanation, &Flaw::chancy) && !IsKnown(best));
      const bool sure = unchanged ? !matter_.repeated : search.clear();
      // Lost spikes are believed only once more of them have been sent, and got through.
      const bool untested =
          !unchanged && LossIn(best.explanation) > 0 && !matter_.amplified && !IsKnown(best);
      if (!fits || !sure || untested || (slow && frames < kFramesForDoubt))
        return {.account = {best.model, std::move(best.explanation)}, .conclusive = false};
    }
    if (!fits && !unchanged) return Verdict{{best.model, ProvenOf(best)}, false};
    const bool harmed = unchanged && matter_.persistent && matter_.ailing;
    return Verdict{{best.model, std::move(best.explanation)}, fits && !harmed};
  }

 private:
  /// Returns the flaws that the counts show, or the crossing of the whole line that fakes them.
  Explanation CountFlaws() {
    const BodyModel& present = *matter_.present.model;
    const std::vector<int> straight = ChannelRange(0, present.anatomy.sensors);
    if (present.recounted && matter_.present.explanation.empty() &&
        FindCountFlaws(present, matter_.log, matter_.first, straight).empty()) {
      return {};
    }
    const auto find = [&](const Explanation& wiring) {
      return FindCountFlaws(original_, matter_.log, matter_.first,
                            WiresOf(wiring, Line::kSensor, original_.anatomy.sensors));
    };
    Explanation flaws = find({});
    if (flaws.empty()) return flaws;
    for (const Flaw& crossing : LineCrossings(original_.anatomy)) {
      if (find({crossing}).empty() &&
          Beats(court_.Try(original_, {crossing}), court_.Try(original_, {})))
        return {crossing};
    }
    return flaws;
  }

  /// A short probe leaves many sensors silent that are not dead. If the dead sensors of a
  /// remembered body are silent and explain the frames as well, this puts them in their place. It
  /// returns false if there are dead sensors that it does not recognise.
  bool RecogniseDeadSensors(Explanation& flaws) {
    std::vector<bool> fired(original_.anatomy.sensors);
    for (std::int64_t frame = matter_.first - 1; frame < matter_.log.end(); ++frame) {
      for (const Spike& spike : matter_.log[frame].sensors) fired[spike.channel] = true;
    }
    const auto still_dead = [&](const Flaw& flaw) {
      return flaw.counted() && flaw.kind == FlawKind::kDead &&
             std::ranges::none_of(flaw.channels, [&](int channel) { return fired[channel]; });
    };
    const auto dead = std::ranges::find(flaws, FlawKind::kDead, &Flaw::kind);
    if (dead == flaws.end()) {
      // The probe may have missed the dead sensors, so only a spike shows that they are mended.
      std::ranges::copy_if(matter_.present.explanation, std::back_inserter(flaws), still_dead);
      return true;
    }
    const Trial found = court_.Try(original_, flaws);
    const Flaw* recognised = nullptr;
    for (const Account& account : matter_.known) {
      for (const Flaw& flaw : account.explanation) {
        if (!still_dead(flaw) ||
            (recognised != nullptr && recognised->channels.size() > flaw.channels.size()))
          continue;
        Explanation tried = flaws;
        tried[dead - flaws.begin()] = flaw;
        if (GainOver(found, court_.Try(original_, tried)) < kRecognitionLoss) recognised = &flaw;
      }
    }
    if (recognised != nullptr) *dead = *recognised;
    return recognised != nullptr;
  }

  /// Searches with the original model and the present one, and tries the other remembered models.
  Search BestSearch(const Explanation& start) {
    std::optional<Search> chosen;
    std::vector<const BodyModel*> tried;
    for (const Account& account : matter_.known) {
      if (std::ranges::count(tried, account.model) > 0) continue;
      tried.push_back(account.model);
      Search search(*account.model, start, court_);
      if (chosen) search.Consider(UncountedOf(account.explanation));
      if (!matter_.counts_only && (!chosen || account.model == matter_.present.model)) search.Run();
      if (!chosen || Beats(search.best(), chosen->best())) chosen.emplace(std::move(search));
    }
    return std::move(*chosen);
  }

  /// Tries the present account, unless the counts have refuted it.
  std::optional<Trial> Incumbent(const Explanation& start) {
    if (court_.rewarded() && RewardsAreDead(matter_.present.explanation)) return std::nullopt;
    Explanation explanation = CountedOf(start);
    if (!AreAlike(CountedOf(matter_.present.explanation), explanation)) return std::nullopt;
    for (Flaw& flaw : UncountedOf(matter_.present.explanation))
      explanation.push_back(std::move(flaw));
    return court_.Try(*matter_.present.model, explanation);
  }

  /// Whether the trial leaves no more surprisal than a probe of a healthy body would, or at most a
  /// quarter of what there was. Flaws that hide things leave some surprisal of their own.
  bool Fits(const Trial& trial, const Search& search) const {
    const auto has = [&](auto property) {
      return std::ranges::any_of(trial.explanation, property);
    };
    // Crossed sensors take the model to places where it is unsure, which softens any surprise.
    const auto crossed = [](const Flaw& flaw) {
      return flaw.kind == FlawKind::kPermute && flaw.line == Line::kSensor;
    };
    if (std::ranges::any_of(Without(trial.explanation, search.start().explanation), crossed) &&
        trial.misfit - usual_ > std::max((search.start().misfit - usual_) / 3, kStrictMargin)) {
      return false;
    }
    // An alarm that keeps coming back needs less support from the probe.
    const bool strict = matter_.persistent && trial.explanation.empty();
    const double margin = has(&Flaw::counted) ? kCountedMargin
                          : strict            ? kStrictMargin
                                              : tuning_.fit_margin;
    // A change lasts, whereas the body soon leaves a place that the model knows badly.
    const double misfit =
        trial.explanation.empty() ? std::min(trial.misfit, trial.late_misfit) : trial.misfit;
    return misfit <= std::max(2 * usual_ + matter_.tolerance * margin, search.start().misfit / 4);
  }

  /// Chancy flaws soften the surprise at any change. If they are real, they still help a model that
  /// has had the time to learn what the body does now.
  bool OutlastsLearning(const Trial& trial) {
    Explanation certain = trial.explanation;
    const auto chancy = [](const Flaw& flaw) {
      return flaw.chancy() && flaw.line == Line::kActuator;
    };
    if (std::erase_if(certain, chancy) == 0) return true;
    const Trial with = court_.TryWhileLearning(*trial.model, trial.explanation);
    const Trial without = court_.TryWhileLearning(*trial.model, certain);
    // The model can learn a dead or stuck actuator fully, so such a flaw need only keep up.
    if (ActuatorPath(original_.anatomy, trial.explanation).certain())
      return !Leads(without, with, kFaintLead);
    // One weak motor looks much like lost spikes on its channels, and more spikes would do it harm.
    const bool local = std::ranges::any_of(trial.explanation, [&](const Flaw& flaw) {
      return chancy(flaw) && std::ssize(flaw.channels) < original_.anatomy.actuators;
    });
    return Leads(with, without, matter_.last_chance && !local ? kFaintLead : kClearLead);
  }

  bool IsKnown(const Trial& trial) const {
    return std::ranges::any_of(matter_.known, [&](const Account& account) {
      return account.model == trial.model && AreAlike(account.explanation, trial.explanation);
    });
  }

  /// Returns the flaws of a trial that does not fit, as far as they are proven nonetheless. A
  /// chancy flaw never is, because it softens any surprise. Nor is a new counted one, if the
  /// sensors may just be crossed.
  Explanation ProvenOf(const Trial& trial) {
    Explanation proven = trial.explanation;
    const bool usual_total = HasUsualTotal(original_, matter_.log, matter_.first);
    std::erase_if(proven, [&](const Flaw& flaw) {
      if (flaw.counted())
        return usual_total && !Without({flaw}, matter_.present.explanation).empty();
      if (flaw.chancy()) return true;
      const Trial without = court_.Try(*trial.model, Without(trial.explanation, {flaw}));
      return trial.misfit - usual_ > (without.misfit - usual_) / 2;
    });
    return proven;
  }

  const Case& matter_;
  const Tuning& tuning_;
  const BodyModel& original_;
  double usual_;
  double sharpness_;
  Court court_;
};

}  // namespace

Verdict Diagnose(const Case& matter, const Tuning& tuning, const Random& random) {
  return Diagnosis(matter, tuning, random).Run();
}

}  // namespace spikeloop::self_model
