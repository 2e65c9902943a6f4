#include "spikeloop/agents/self_model/diagnosis/diagnosis.h"

#include <algorithm>

#include "spikeloop/agents/self_model/diagnosis/count_flaws.h"
#include "spikeloop/agents/self_model/diagnosis/phases.h"
#include "spikeloop/agents/self_model/diagnosis/suspects.h"

namespace spikeloop::self_model {
namespace {

/// With fewer frames than this, only crossed wires and delays are judged.
constexpr int kFramesForChance = 80;
/// With fewer frames than this, an alarm is not dismissed, and no new lossy actuator is named.
constexpr int kFramesForDoubt = 160;
constexpr int kMostRounds = 8;
/// [nats] A variation of a flaw must gain this much.
constexpr double kLeastGain = 2;
/// [nats] An exchange of two sensors, or a change in a flaw's channels, must gain this much.
constexpr double kLeastChannelGain = 8;

Explanation CountedOf(Explanation explanation) {
  std::erase_if(explanation, [](const Flaw& flaw) { return !flaw.counted(); });
  return explanation;
}

bool IsChancy(const Flaw& flaw) { return !flaw.exact() && !flaw.counted(); }

/// Looks for the explanation that suits one model best, by adding one flaw at a time.
class Search {
 public:
  Search(const Case& matter, const BodyModel& model, const Explanation& start, Court& court)
      : matter_(matter),
        model_(model),
        anatomy_(model.anatomy),
        court_(court),
        usual_(std::max(matter.usual, matter.known.front().model->UsualSurprisal())),
        start_(court.Try(model, start)),
        best_(start_) {}

  const Trial& best() const { return best_; }
  double usual() const { return usual_; }
  /// Whether each flaw that was added led all its rivals clearly.
  bool clear() const { return clear_; }

  /// Whether the trial leaves no more surprisal than a healthy body would.
  bool Fits(const Trial& trial) const {
    const bool counted = std::ranges::any_of(trial.explanation, &Flaw::counted);
    const bool chancy = std::ranges::any_of(trial.explanation, IsChancy);
    return trial.misfit <= double{1.6} * usual_ + double{0.8} +
                               (counted  ? 1.5
                                : chancy ? double{0.3}
                                         : 0);
  }

  void TryRemembered() {
    for (const Account& account : matter_.known) {
      if (account.model != &model_) continue;
      Explanation explanation = start_.explanation;
      for (const Flaw& flaw : account.explanation) {
        if (flaw.counted() || flaw.kind == FlawKind::kPermute ||
            &model_ == matter_.known.front().model)
          continue;
        explanation = With(explanation, flaw);
      }
      const Trial trial = court_.Try(model_, explanation, &best_);
      if (Beats(trial, best_)) best_ = trial;
    }
  }

  void Run() {
    for (int round = 0; round < kMostRounds && Improve(); ++round) {
    }
    if (matter_.last_chance && !Fits(best_)) ExchangeSensors();
    Prune();
  }

 private:
  /// Returns the suspects in families, whose members are estimates of the same fault.
  std::vector<std::vector<Flaw>> Suspects() const {
    const int frames = court_.frames();
    std::vector<std::vector<Flaw>> families = {
        ActuatorCrossings(anatomy_, best_.explanation),
        Delays(anatomy_, Line::kSensor, best_.explanation, frames / 5),
        Delays(anatomy_, Line::kActuator, best_.explanation, frames / 5)};
    if (frames < kFramesForChance) return families;
    families.push_back(PortCrossings(anatomy_, best_.explanation));
    families.push_back(PortDelays(anatomy_));
    for (const FlawKind kind :
         {FlawKind::kDead, FlawKind::kStuck, FlawKind::kDrop, FlawKind::kJitter, FlawKind::kNoise,
          FlawKind::kDelay, FlawKind::kGain}) {
      families.push_back(ActuatorFaults(anatomy_, kind));
    }
    bool rewarded = false;
    for (std::int64_t frame = matter_.first; frame < matter_.log.end(); ++frame)
      rewarded |= matter_.log[frame].outcome.signal == Signal::kReward;
    if (!rewarded) families.push_back({{FlawKind::kDead, Line::kReward, {0}}});
    return families;
  }

  /// Adds the flaw that helps most, if any helps clearly.
  bool Improve() {
    std::vector<Trial> leaders;
    std::vector<Trial> seconds;  // Of the families whose members are no estimates of each other.
    double most = 0;
    for (const std::vector<Flaw>& family : Suspects()) {
      Trial leader = best_;
      Trial second = best_;
      for (const Flaw& flaw : family) {
        if (court_.exhausted()) break;
        Trial trial = court_.Try(model_, With(best_.explanation, flaw), &leader);
        if (GainOver(trial, leader) > 0) std::swap(leader, trial);
        if (flaw.exact() && trial.surprisals.size() > second.surprisals.size() / 2 &&
            GainOver(trial, second) > 0)
          second = std::move(trial);
      }
      seconds.push_back(std::move(second));
      const double gain = GainOver(leader, best_);
      if (gain > kLeastGain) leaders.push_back(std::move(leader));
      most = std::max(most, gain);
    }

    std::optional<Trial> winner;
    for (Trial& leader : leaders) {
      if (GainOver(leader, best_) < most / 2) continue;
      if (!leader.explanation.empty()) Polish(leader);
      if (!winner || GainOver(leader, *winner) > 0) winner = leader;
    }
    if (!winner || !Beats(*winner, best_)) return false;
    // Where the sensors hide much, a quick trial can lose track of the body, and any flaw that adds
    // chance then seems to help.
    if (!CountedOf(best_.explanation).empty() &&
        !Beats(court_.TryThoroughly(model_, winner->explanation),
               court_.TryThoroughly(model_, best_.explanation))) {
      return false;
    }
    for (const std::vector<Trial>* rivals : {&leaders, &seconds}) {
      for (const Trial& rival : *rivals)
        clear_ &=
            AreAlike(rival.explanation, winner->explanation) || Leads(*winner, rival, double{2});
    }
    best_ = std::move(*winner);
    return true;
  }

  /// Adjusts the amount and the channels of the trial's last flaw.
  void Polish(Trial& trial) {
    bool improved = !trial.explanation.back().counted();
    for (int round = 0; round < kMostRounds && std::exchange(improved, false); ++round) {
      const Flaw flaw = trial.explanation.back();
      const Explanation others(trial.explanation.begin(), trial.explanation.end() - 1);
      for (const Flaw& variation : Variations(anatomy_, flaw)) {
        if (court_.exhausted()) return;
        Trial varied = court_.Try(model_, With(others, variation), &trial);
        const double needed = variation.channels == flaw.channels ? kLeastGain : kLeastChannelGain;
        if (GainOver(varied, trial) < needed) continue;
        trial = std::move(varied);
        improved = true;
      }
    }
  }

  /// Untangles sensors that are crossed at random within their ports. With so many wirings to
  /// choose from, one is believed only if it leaves nothing to explain.
  void ExchangeSensors() {
    Trial trial = best_;
    std::erase_if(trial.explanation, IsChancy);
    trial = court_.Try(model_, trial.explanation);
    bool improved = true;
    for (int round = 0; round < kMostRounds && std::exchange(improved, false); ++round) {
      for (int a = 0; a < anatomy_.sensors; ++a) {
        for (int b = a + 1; b < anatomy_.sensors && anatomy_.port_of[b] == anatomy_.port_of[a];
             ++b) {
          if (court_.exhausted()) return;
          std::vector<int> wires = WiresOf(trial.explanation, Line::kSensor, anatomy_.sensors);
          std::swap(wires[a], wires[b]);
          Trial exchanged = court_.Try(
              model_, With(trial.explanation, PermutationOf(Line::kSensor, wires)), &trial);
          if (GainOver(exchanged, trial) < kLeastChannelGain) continue;
          trial = std::move(exchanged);
          improved = true;
        }
      }
      if (Fits(trial)) break;
    }
    if (Fits(trial) && Beats(trial, best_)) best_ = std::move(trial);
  }

  /// Removes the flaws that later ones have made needless.
  void Prune() {
    for (std::size_t i = 0; best_.explanation.size() > 1 && i < best_.explanation.size(); ++i) {
      if (best_.explanation[i].counted()) continue;
      Explanation fewer = best_.explanation;
      fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(i));
      Trial trial = court_.Try(model_, fewer, &best_);
      if (GainOver(best_, trial) > 30 || Beats(best_, trial)) continue;
      best_ = std::move(trial);
      --i;
    }
  }

  const Case& matter_;
  const BodyModel& model_;
  const Anatomy& anatomy_;
  Court& court_;
  double usual_;
  Trial start_;
  Trial best_;
  bool clear_ = true;
};

/// Returns the flaws that the counts show, or the crossing of the whole line that fakes them.
Explanation StartingPoint(const Case& matter, Court& court) {
  const BodyModel& model = *matter.known.front().model;
  const int sensors = model.anatomy.sensors;
  Explanation flaws = FindCountFlaws(model, matter.log, matter.first, ChannelRange(0, sensors));
  if (flaws.empty()) return flaws;
  for (const Flaw& crossing : LineCrossings(model.anatomy)) {
    const Explanation crossed = {crossing};
    if (FindCountFlaws(model, matter.log, matter.first, WiresOf(crossed, Line::kSensor, sensors))
            .empty() &&
        Beats(court.Try(model, crossed), court.Try(model, {}))) {
      return crossed;
    }
  }
  return flaws;
}

/// A short probe leaves many sensors silent that are not dead. If the dead sensors of a remembered
/// body are among them and explain the frames as well, this puts them in their place.
bool RecogniseDeadSensors(const Case& matter, Court& court, Explanation& flaws) {
  const auto dead = std::ranges::find(flaws, FlawKind::kDead, &Flaw::kind);
  if (dead == flaws.end()) return true;
  const BodyModel& model = *matter.known.front().model;
  std::vector<bool> fired(model.anatomy.sensors);
  for (std::int64_t frame = matter.first; frame < matter.log.end(); ++frame) {
    for (const Spike& spike : matter.log[frame].sensors) fired[spike.channel] = true;
  }
  const Trial found = court.Try(model, flaws);
  std::optional<Flaw> recognised;
  for (const Account& account : matter.known) {
    for (const Flaw& flaw : CountedOf(account.explanation)) {
      if (flaw.kind != FlawKind::kDead ||
          std::ranges::any_of(flaw.channels, [&](int channel) { return fired[channel]; }) ||
          (recognised && recognised->channels.size() > flaw.channels.size())) {
        continue;
      }
      Explanation tried = flaws;
      tried[dead - flaws.begin()] = flaw;
      if (GainOver(found, court.Try(model, tried)) < kLeastChannelGain * 2) recognised = flaw;
    }
  }
  if (recognised) *dead = *recognised;
  return recognised.has_value();
}

bool IsKnown(const Case& matter, const Trial& trial) {
  return std::ranges::any_of(matter.known, [&](const Account& account) {
    return account.model == trial.model && AreAlike(account.explanation, trial.explanation);
  });
}

}  // namespace

std::optional<Verdict> Diagnose(const Case& matter, const Random& random) {
  Court court(matter.log, matter.first, random);
  const int frames = court.frames();
  Explanation start = StartingPoint(matter, court);
  const bool recognised = RecogniseDeadSensors(matter, court, start);
  if (!matter.last_chance && !start.empty() && (frames < kFramesForChance || !recognised))
    return std::nullopt;

  for (Flaw& phase : FindPhase(matter.present.model->anatomy, matter.log, matter.first))
    start.push_back(std::move(phase));

  std::optional<Search> chosen;
  std::vector<const BodyModel*> tried;
  for (const Account& account : matter.known) {
    if (std::ranges::count(tried, account.model) > 0) continue;
    tried.push_back(account.model);
    Search search(matter, *account.model, start, court);
    search.TryRemembered();
    if (!chosen || account.model == matter.present.model) search.Run();
    if (!chosen || Beats(search.best(), chosen->best())) chosen.emplace(std::move(search));
  }
  Trial best = chosen->best();
  const bool fits = chosen->Fits(best);

  // The present account stands unless it is beaten.
  bool unchanged = false;
  if (AreAlike(CountedOf(matter.present.explanation), CountedOf(start))) {
    Explanation present = CountedOf(start);
    for (const Flaw& flaw : matter.present.explanation) {
      if (!flaw.counted()) present.push_back(flaw);
    }
    Trial incumbent = court.Try(*matter.present.model, present);
    unchanged = !Beats(best, incumbent);
    if (unchanged) best = std::move(incumbent);
  }

  if (!matter.last_chance) {
    const bool chancy = std::ranges::any_of(best.explanation, IsChancy);
    const bool slow = unchanged || (chancy && !IsKnown(matter, best));
    if (!fits || (slow && frames < kFramesForDoubt) ||
        (unchanged ? matter.repeated : !chosen->clear()))
      return std::nullopt;
  }
  if (unchanged && matter.harmed) return Verdict{{best.model, std::move(best.explanation)}, false};
  if (!fits && !unchanged) {
    // A flaw that leaves things to chance softens any surprise, and so proves nothing here.
    std::erase_if(best.explanation, [&](const Flaw& flaw) {
      if (flaw.counted()) return false;
      if (IsChancy(flaw)) return true;
      const Trial without = court.Try(*best.model, Without(chosen->best().explanation, {flaw}));
      return best.misfit - chosen->usual() > 0.5 * (without.misfit - chosen->usual());
    });
  }
  return Verdict{{best.model, std::move(best.explanation)}, fits};
}

}  // namespace spikeloop::self_model
