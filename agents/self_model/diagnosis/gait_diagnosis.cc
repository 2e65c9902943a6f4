#include "spikeloop/agents/self_model/diagnosis/gait_diagnosis.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "spikeloop/agents/self_model/diagnosis/locating.h"

namespace spikeloop::self_model {
namespace {

/// [frames] The agent watches for at least the first and at most the second, and then may move the
/// body for the third.
constexpr int kShortestWatch = 160;
constexpr int kLongestWatch = 720;
constexpr int kStirredFrames = 160;
/// [frames] A stumble ends with its episode. What this many frames of the next one show is lasting.
constexpr int kFreshFrames = 80;
/// [frames] This many of them are enough to recall a remembered body.
constexpr int kRecallFrames = 40;
/// [nats] A remembered body must gain this much at the marks, over all the frames.
constexpr double kRecallGain = 8;
/// [nats per frame] It may lose this much at one of them.
constexpr double kRecallLoss = 0.1;
/// A change gives some port a bias of this many nats, or raises the surprisal by this share.
constexpr double kLastingBias = 0.4;
constexpr double kLastingRise = 0.7;
/// [nats] It also raises some port's surprisal by this much, both in the fresh frames and in this
/// many at their start. An episode starts in a familiar posture, and a stumble takes time.
constexpr double kLeastPortRise = 0.5;
constexpr int kOpeningFrames = 30;
/// [frames] Before this age, a model also errs because the gait is still changing. A change must
/// then cost rewards as well, or give a port a glaring bias of this many nats.
constexpr int kSettledAge = 30'000;
constexpr double kGlaringBias = 3;
/// [nats] A bias that the random actions bring below this was that of a stumble.
constexpr double kConfirmedBias = 0.35;
/// A port is named if its bias is this share of the largest.
constexpr double kNamedShare = 0.6;

class GaitDiagnosis {
 public:
  GaitDiagnosis(const Case& matter, std::optional<std::int64_t> stirred, const PortSigns& signs,
                const Tuning& tuning, const Random& random)
      : matter_(matter),
        signs_(signs),
        tuning_(tuning),
        random_(random),
        stirred_(stirred.has_value()),
        end_(stirred.value_or(matter.log.end())),
        watched_(end_ - matter.first),
        last_(matter.last_chance || watched_ >= kLongestWatch),
        fresh_(matter.first) {
    while (fresh_ < end_ && !matter.log[fresh_].outcome.ended()) ++fresh_;
    if (last_) fresh_ = std::max(std::min(fresh_, end_ - kFreshFrames), matter.first);
  }

  Verdict Run() const {
    if (!stirred_) return Watch();
    const bool done = matter_.last_chance || matter_.log.end() - end_ >= kStirredFrames;
    return done ? Explain() : Verdict{.conclusive = false};
  }

 private:
  PortFit FitSince(std::int64_t first, const Account& account) const {
    return FitOf(account, matter_.log, first, end_);
  }

  Verdict Watch() const {
    const Account& present = matter_.present;
    // A stumble can make a part look dead, but cannot make a dead part look alive.
    if (const Account* mended = Recall(matter_.first, true)) return {*mended};
    if (watched_ == kShortestWatch || (last_ && watched_ < kShortestWatch)) {
      const Explanation counted = SearchLines(matter_.first, true);
      if (!AreAlike(counted, present.explanation)) return {AccountOf(counted, std::nullopt)};
      if (!matter_.ailing && !ShowsChange(FitSince(matter_.first, present))) return {present};
    }

    if (end_ - fresh_ < kRecallFrames && !last_) return {.conclusive = false};
    if (const Account* recalled = Recall(fresh_, false)) return {*recalled};
    if ((end_ - fresh_ < kFreshFrames || watched_ < kShortestWatch) && !last_)
      return {.conclusive = false};
    const PortFit fresh = FitSince(fresh_, present);
    // Only in the original body can random actions show that a bias was that of a stumble.
    const bool testable = present.marks.empty() && std::ranges::max(fresh.biases) >= kLastingBias;
    const bool changed = ShowsChange(fresh) && (testable || ShowsAtOnce(fresh));
    if (!changed && !(matter_.ailing && Unrewarded())) return {present};
    return matter_.last_chance ? Explain() : Verdict{.conclusive = false, .wants_stirring = true};
  }

  bool Unrewarded() const {
    for (std::int64_t frame = matter_.first; frame < end_; ++frame) {
      if (matter_.log[frame].outcome.signal == Signal::kReward) return false;
    }
    return !RewardsAreDead(matter_.present.explanation);
  }

  bool ShowsChange(const PortFit& fit) const {
    double excess = 0;
    for (std::size_t port = 0; port < fit.surprisals.size(); ++port)
      excess += fit.surprisals[port] - (1 + kLastingRise) * signs_.usual(port);
    const double bias = std::ranges::max(fit.biases);
    if (matter_.present.model->age >= kSettledAge) return bias >= kLastingBias || excess > 0;
    return bias >= (matter_.ailing ? kLastingBias : kGlaringBias);
  }

  bool ShowsAtOnce(const PortFit& fresh) const {
    const PortFit opening =
        FitOf(matter_.present, matter_.log, fresh_, std::min(fresh_ + kOpeningFrames, end_));
    for (std::size_t port = 0; port < fresh.surprisals.size(); ++port) {
      const double least = std::min(fresh.surprisals[port], opening.surprisals[port]);
      if (least >= signs_.usual(port) + kLeastPortRise) return true;
    }
    return false;
  }

  /// Returns the remembered body that is far less surprised than the present one at the marks that
  /// tell the two apart. The other ports mostly show which has seen more of this posture.
  const Account* Recall(std::int64_t first, bool only_mended) const {
    const auto counted = [](const Account& account) {
      return std::ranges::any_of(account.explanation, &Flaw::counted);
    };
    if (counted(matter_.present)) return nullptr;
    const Account* best = nullptr;
    double most = kRecallGain / static_cast<double>(end_ - first);
    std::vector<double> present;
    for (const Account& account : matter_.known) {
      std::vector<int> marks;
      std::ranges::set_symmetric_difference(account.marks, matter_.present.marks,
                                            std::back_inserter(marks));
      if (marks.empty() || counted(account)) continue;
      if (only_mended && !std::ranges::includes(matter_.present.marks, account.marks)) continue;
      if (present.empty()) present = FitSince(first, matter_.present).surprisals;
      const std::vector<double> own = FitSince(first, account).surprisals;
      double gain = 0;
      for (const int port : marks) gain += present[port] - own[port];
      const auto halved = [&](int port) { return 2 * own[port] < present[port]; };
      const auto worse = [&](int port) { return own[port] > present[port] + kRecallLoss; };
      if (gain < most || std::ranges::none_of(marks, halved) || std::ranges::any_of(marks, worse))
        continue;
      best = &account;
      most = gain;
    }
    return best;
  }

  /// Names a change that the watch has shown.
  Verdict Explain() const {
    const Account& present = matter_.present;
    const PortFit fit = FitSince(fresh_, present);
    const std::vector<double> biases = Confirmed(fit.biases);
    const auto mark = static_cast<int>(std::ranges::max_element(biases) - biases.begin());
    const Explanation found = SearchLines(stirred_ ? end_ : fresh_, !stirred_);
    // A weak motor is nearer to a dead one than to a healthy one, but leaves much unexplained.
    const Explanation added = Without(found, present.explanation);
    const bool doubtful =
        std::ranges::any_of(added,
                            [](const Flaw& flaw) {
                              return flaw.kind == FlawKind::kDead && flaw.line == Line::kActuator;
                            }) &&
        3 * FitSince(fresh_, {present.model, found}).surprisals[mark] > fit.surprisals[mark];
    if (!doubtful && !AreAlike(found, present.explanation)) return {AccountOf(found, mark)};
    if (std::ranges::max(fit.biases) >= kLastingBias && biases[mark] < kConfirmedBias)
      return {present};
    return {.account = Marked(present.explanation, mark),
            .complete = false,
            .ports = PortsThatStandOut(biases, kNamedShare)};
  }

  /// Returns the geometric means of the watch's biases and those of the random actions, which do
  /// not depend on how well the controller walks. Only the original model has learned such actions.
  std::vector<double> Confirmed(std::vector<double> biases) const {
    if (!stirred_) return biases;
    const Account original = {matter_.known.front().model, matter_.present.explanation};
    const PortFit stirred = FitOf(original, matter_.log, end_, matter_.log.end());
    for (std::size_t port = 0; port < biases.size(); ++port)
      biases[port] = std::sqrt(biases[port] * stirred.biases[port]);
    return biases;
  }

  /// Returns the flaws that best explain the frames from the number `first` on.
  Explanation SearchLines(std::int64_t first, bool counts_only) const {
    Case narrow = matter_;
    narrow.first = first;
    narrow.known = {matter_.known.front(), matter_.present};
    narrow.last_chance = true;
    narrow.counts_only = counts_only;
    return Diagnose(narrow, tuning_, random_).account.explanation;
  }

  /// Returns the remembered account that has these flaws, or else a new one.
  Account AccountOf(const Explanation& flaws, std::optional<int> mark) const {
    const auto known = std::ranges::find_if(
        matter_.known, [&](const Account& each) { return AreAlike(each.explanation, flaws); });
    return known != matter_.known.end() ? *known : Marked(flaws, mark);
  }

  /// Returns the present account with other flaws, and with one more mark.
  Account Marked(Explanation explanation, std::optional<int> mark) const {
    std::set<int> marks(matter_.present.marks.begin(), matter_.present.marks.end());
    if (mark) marks.insert(*mark);
    return {matter_.present.model, std::move(explanation), {marks.begin(), marks.end()}};
  }

  const Case& matter_;
  const PortSigns& signs_;
  const Tuning& tuning_;
  const Random& random_;
  bool stirred_;
  std::int64_t end_;  ///< The number of the first frame after the watch.
  std::int64_t watched_;
  bool last_;           ///< Whether the watch cannot go on.
  std::int64_t fresh_;  ///< The first frame of the next episode, or else of the watch's last part.
};

}  // namespace

Verdict DiagnoseGait(const Case& matter, std::optional<std::int64_t> stirred,
                     const PortSigns& signs, const Tuning& tuning, const Random& random) {
  return GaitDiagnosis(matter, stirred, signs, tuning, random).Run();
}

}  // namespace spikeloop::self_model
