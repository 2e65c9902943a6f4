#include "spikeloop/agents/self_model/diagnosis/gait_diagnosis.h"

#include <algorithm>
#include <set>

#include "spikeloop/agents/self_model/diagnosis/locating.h"

namespace spikeloop::self_model {
namespace {

/// [frames] The agent names a new change only after it has watched for this long.
constexpr int kSearchFrames = 160;
/// [frames] A stumble ends with its episode. What this many frames of the next one show is lasting.
constexpr int kFreshFrames = 80;
/// [nats] A remembered body must gain this much at the marks, over all the frames.
constexpr double kRecallGain = 8;
/// [nats per frame] It may lose this much at one of them.
constexpr double kRecallLoss = 0.1;
/// [nats] No stumble gives a port the first bias, and no new gait gives it the second.
constexpr double kGlaringBias = 2;
constexpr double kLastingBias = 0.4;
/// Without a bias, a change must raise the surprisal by this share.
constexpr double kLastingRise = 0.7;
/// [frames] Before this age, a model's surprisal also rises because the gait changes.
constexpr int kSettledAge = 30'000;
/// A port is named if its bias is this share of the largest.
constexpr double kNamedShare = 0.6;

class GaitDiagnosis {
 public:
  GaitDiagnosis(const Case& matter, const PortSigns& signs, const Tuning& tuning,
                const Random& random)
      : matter_(matter),
        signs_(signs),
        tuning_(tuning),
        random_(random),
        end_(matter.log.end()),
        frames_(static_cast<int>(end_ - matter.first)),
        fit_(FitSince(matter.first)) {}

  Verdict Run() const {
    if (const Account* recalled = Recall()) return {*recalled};
    if (frames_ < kSearchFrames && !matter_.last_chance) return {.conclusive = false};
    if (frames_ <= kSearchFrames) {
      if (std::optional<Verdict> flawed = SearchLines(std::nullopt)) return *flawed;
      if (std::ranges::max(fit_.biases) >= kGlaringBias) return Explain(fit_);
      if (!ShowsChange(fit_) && !matter_.ailing) return {matter_.present};
    }

    std::int64_t fresh = matter_.first;
    while (fresh < end_ && !matter_.log[fresh].outcome.ended()) ++fresh;
    if (end_ - fresh < kFreshFrames && !matter_.last_chance) return {.conclusive = false};
    const PortFit fit = FitSince(std::min(fresh, end_ - kFreshFrames));
    return ShowsChange(fit) ? Explain(fit) : Verdict{matter_.present};
  }

 private:
  PortFit FitSince(std::int64_t first) const {
    return FitOf(matter_.present, matter_.log, std::max(first, matter_.first));
  }

  bool ShowsChange(const PortFit& fit) const {
    double excess = 0;
    for (std::size_t port = 0; port < fit.surprisals.size(); ++port)
      excess += fit.surprisals[port] - (1 + kLastingRise) * signs_.usual(port);
    return std::ranges::max(fit.biases) >= kLastingBias ||
           (excess > 0 && matter_.present.model->age >= kSettledAge);
  }

  /// Returns the remembered body that is far less surprised than the present one at the marks that
  /// tell the two apart. The other ports mostly show which has seen more of this posture.
  const Account* Recall() const {
    const auto counted = [](const Account& account) {
      return std::ranges::any_of(account.explanation, &Flaw::counted);
    };
    if (counted(matter_.present)) return nullptr;
    const Account* best = nullptr;
    double most = kRecallGain / frames_;
    for (const Account& account : matter_.known) {
      std::vector<int> marks;
      std::ranges::set_symmetric_difference(account.marks, matter_.present.marks,
                                            std::back_inserter(marks));
      if (marks.empty() || counted(account)) continue;
      const std::vector<double> own = FitOf(account, matter_.log, matter_.first).surprisals;
      double gain = 0;
      for (const int port : marks) gain += fit_.surprisals[port] - own[port];
      const auto halved = [&](int port) { return 2 * own[port] < fit_.surprisals[port]; };
      const auto worse = [&](int port) { return own[port] > fit_.surprisals[port] + kRecallLoss; };
      if (gain < most || std::ranges::none_of(marks, halved) || std::ranges::any_of(marks, worse))
        continue;
      best = &account;
      most = gain;
    }
    return best;
  }

  /// Names a change, given the fit that shows it.
  Verdict Explain(const PortFit& fit) const {
    const auto mark = static_cast<int>(std::ranges::max_element(fit.biases) - fit.biases.begin());
    return SearchLines(mark).value_or(Verdict{.account = Marked(matter_.present.explanation, mark),
                                              .complete = false,
                                              .ports = PortsThatStandOut(fit.biases, kNamedShare)});
  }

  /// Returns a verdict if the flaws on the lines have changed. A new flaw must remove most of the
  /// surprisal at the port `mark`. Without one, only the counts of spikes can show a new flaw.
  std::optional<Verdict> SearchLines(std::optional<int> mark) const {
    const Account& present = matter_.present;
    Case narrow = matter_;
    narrow.first = std::max(matter_.first, end_ - kSearchFrames);
    narrow.known = {matter_.known.front(), present};
    narrow.last_chance = true;
    narrow.counts_only = !mark;
    const Explanation found = Diagnose(narrow, tuning_, random_).account.explanation;
    if (AreAlike(found, present.explanation)) return std::nullopt;

    const Explanation added = Without(found, present.explanation);
    if (!added.empty() && std::ranges::none_of(added, &Flaw::counted)) {
      const auto surprisal = [&](const Explanation& explanation) {
        return FitOf({present.model, explanation}, matter_.log, narrow.first).surprisals[*mark];
      };
      if (!mark || 3 * surprisal(found) > surprisal(present.explanation)) return std::nullopt;
    }
    const auto known = std::ranges::find_if(
        matter_.known, [&](const Account& each) { return AreAlike(each.explanation, found); });
    return Verdict{known != matter_.known.end() ? *known : Marked(found, mark)};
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
  std::int64_t end_;
  int frames_;
  PortFit fit_;  ///< That of the present account, to all the frames since the alarm.
};

}  // namespace

Verdict DiagnoseGait(const Case& matter, const PortSigns& signs, const Tuning& tuning,
                     const Random& random) {
  return GaitDiagnosis(matter, signs, tuning, random).Run();
}

}  // namespace spikeloop::self_model
