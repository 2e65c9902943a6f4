#include "spikeloop/agents/self_model/diagnosis/search.h"

#include <algorithm>

#include "spikeloop/agents/self_model/diagnosis/suspects.h"

namespace spikeloop::self_model {
namespace {

constexpr int kMostRounds = 8;
/// [nats] Another amount of a flaw must gain this much, and other channels this much.
constexpr double kLeastGain = 2;
constexpr double kLeastChannelGain = 8;
/// Crossed actuators are tried together with delays of up to this many frames.
constexpr int kLongestPairedLag = 6;
constexpr std::size_t kMostPairedCrossings = 40;

/// Whether a trial is to be preferred to one from an earlier family. Two flaws must beat one, and a
/// flaw that works by chance must clearly lead its extreme form, which does not.
bool Displaces(const Trial& later, const Trial& earlier) {
  if (later.explanation.size() > earlier.explanation.size()) return Beats(later, earlier);
  const std::pair kinds(earlier.explanation.back().kind, later.explanation.back().kind);
  if (kinds == std::pair(FlawKind::kStuck, FlawKind::kNoise)) return Beats(later, earlier);
  if (kinds == std::pair(FlawKind::kDead, FlawKind::kDrop))
    return Leads(later, earlier, kClearLead);
  return GainOver(later, earlier) > 0;
}

Explanation WithAll(Explanation explanation, const Explanation& flaws) {
  for (const Flaw& flaw : flaws) explanation = With(std::move(explanation), flaw);
  return explanation;
}

}  // namespace

void Search::Consider(const Explanation& flaws) {
  Trial trial = court_.Try(model_, WithAll(start_.explanation, flaws), &best_);
  if (Beats(trial, best_)) best_ = std::move(trial);
}

void Search::Run() {
  for (int round = 0; round < kMostRounds && Improve(); ++round) {
  }
  Prune();
}

std::vector<Search::Family> Search::Suspects() const {
  const Anatomy& anatomy = model_.anatomy;
  const Explanation& found = best_.explanation;
  const int frames = court_.frames();
  std::vector<Family> families;
  const auto add = [&](const std::vector<Flaw>& flaws) {
    Family& family = families.emplace_back();
    for (const Flaw& flaw : flaws) family.push_back({flaw});
  };
  const std::vector<Flaw> crossings = ActuatorCrossings(anatomy, found);
  add(crossings);
  for (const Line line : {Line::kSensor, Line::kActuator})
    add(Delays(anatomy, line, found, frames / 5));
  if (frames < kFramesForChance) return families;

  add(PortCrossings(anatomy, found));
  add(PortDelays(anatomy));
  for (const FlawKind kind : {FlawKind::kDead, FlawKind::kStuck, FlawKind::kDrop, FlawKind::kJitter,
                              FlawKind::kNoise, FlawKind::kDelay}) {
    add(ActuatorFaults(anatomy, kind));
  }
  if (found != start_.explanation) return families;
  if (!court_.rewarded()) add({{FlawKind::kDead, Line::kReward, {0}}});
  if (frames < kFramesForPairs) return families;

  // Neither of these two explains anything until the other is known.
  for (const Line line : {Line::kSensor, Line::kActuator}) {
    Family& pairs = families.emplace_back();
    for (const Flaw& delay : Delays(anatomy, line, found, kLongestPairedLag)) {
      for (std::size_t i = 0; i < std::min(crossings.size(), kMostPairedCrossings); ++i)
        pairs.push_back({crossings[i], delay});
    }
  }
  return families;
}

Trial Search::LeaderOf(const Family& family, std::vector<Trial>& rivals) {
  Trial leader = best_;
  Trial second = best_;
  for (const Explanation& flaws : family) {
    if (court_.exhausted()) break;
    Trial trial = court_.Try(model_, WithAll(best_.explanation, flaws), &leader);
    if (GainOver(trial, leader) > 0) std::swap(leader, trial);
    // Two amounts of a flaw that works by chance are never far apart, and need not be told apart.
    if (flaws.back().exact() && !trial.abandoned && GainOver(trial, second) > 0)
      second = std::move(trial);
  }
  rivals.push_back(std::move(second));
  return leader;
}

bool Search::Improve() {
  std::vector<Trial> leaders;
  std::vector<Trial> rivals;
  double most = 2 * kLeastGain;
  for (const Family& family : Suspects())
    most = std::max(most, GainOver(leaders.emplace_back(LeaderOf(family, rivals)), best_));
  std::erase_if(leaders, [&](const Trial& leader) {
    return leader.explanation.empty() || GainOver(leader, best_) < most / 2;
  });
  if (leaders.empty()) return false;

  const Trial* winner = nullptr;
  for (Trial& leader : leaders) {
    Polish(leader);
    if (winner == nullptr || Displaces(leader, *winner)) winner = &leader;
  }
  if (!Beats(*winner, best_)) return false;
  // Where the sensors hide much, a quick trial can lose track of the body, and any flaw that adds
  // chance then seems to help.
  if (std::ranges::any_of(best_.explanation, &Flaw::counted) &&
      !Beats(court_.TryThoroughly(model_, winner->explanation),
             court_.TryThoroughly(model_, best_.explanation))) {
    return false;
  }
  rivals.insert(rivals.end(), leaders.begin(), leaders.end());
  for (const Trial& rival : rivals) {
    clear_ &= Without(winner->explanation, rival.explanation).empty() ||
              Leads(*winner, rival, kClearLead);
  }
  best_ = *winner;
  return true;
}

void Search::Polish(Trial& trial) {
  bool improved = !trial.explanation.back().counted();
  for (int round = 0; round < kMostRounds && std::exchange(improved, false); ++round) {
    const Flaw flaw = trial.explanation.back();
    const Explanation others(trial.explanation.begin(), trial.explanation.end() - 1);
    for (const Flaw& variation : Variations(model_.anatomy, flaw)) {
      if (court_.exhausted()) return;
      Trial varied = court_.Try(model_, With(others, variation), &trial);
      const bool better =
          variation.channels == flaw.channels
              ? GainOver(varied, trial) > kLeastGain
              : GainOver(varied, trial) > kLeastChannelGain && Leads(varied, trial, kClearLead);
      if (!better) continue;
      trial = std::move(varied);
      improved = true;
    }
  }
}

void Search::Prune() {
  for (auto i = std::ssize(best_.explanation) - 2; i >= 0; --i) {
    if (best_.explanation[i].counted()) continue;
    Explanation fewer = best_.explanation;
    fewer.erase(fewer.begin() + i);
    Trial trial = court_.Try(model_, fewer, &best_);
    if (!trial.abandoned && !Beats(best_, trial)) best_ = std::move(trial);
  }
}

Trial Search::Untangled() {
  const Anatomy& anatomy = model_.anatomy;
  Explanation certain = best_.explanation;
  std::erase_if(certain, std::mem_fn(&Flaw::chancy));
  Trial trial = court_.Try(model_, certain);
  bool improved = true;
  for (int round = 0; round < kMostRounds && std::exchange(improved, false); ++round) {
    for (int a = 0; a < anatomy.sensors; ++a) {
      for (int b = a + 1; b < anatomy.sensors && anatomy.port_of[b] == anatomy.port_of[a]; ++b) {
        if (court_.exhausted()) return trial;
        std::vector<int> wires = WiresOf(trial.explanation, Line::kSensor, anatomy.sensors);
        std::swap(wires[a], wires[b]);
        Trial exchanged = court_.Try(
            model_, With(trial.explanation, PermutationOf(Line::kSensor, wires)), &trial);
        if (GainOver(exchanged, trial) < kLeastChannelGain) continue;
        trial = std::move(exchanged);
        improved = true;
      }
    }
  }
  return trial;
}

}  // namespace spikeloop::self_model
