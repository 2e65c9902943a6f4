#include "spikeloop/agents/self_model/diagnosis/alarm.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr double kUsualFrames = 3000;
/// The surprisal is judged once it has been seen for this many frames.
constexpr double kFewestScores = 200;
/// [nats] One frame adds at most this much to a sign.
constexpr double kLargestStep = 6;
constexpr double kRivalLimit = 25;

/// A port's count is judged after this many frames, and what is usual is fixed after this many.
constexpr double kFewestCounts = 300;
constexpr double kMostCounts = 5000;
// These three are in standard deviations.
constexpr double kCountSlack = 0.4;
constexpr double kLargestCountStep = 4;
constexpr double kCountLimit = 28;
constexpr double kRevivedLimit = 6;

constexpr int kWorthFrames = 50;
constexpr double kUsualWorths = 100;
// These two are in standard deviations.
constexpr double kLossSlack = 0.5;
constexpr double kLossLimit = 4;

constexpr int kWaryFrames = 1000;
constexpr double kFaint = 0.05;
constexpr int kOldest = 1000;

void Accumulate(double& sum, double step) { sum = std::max(sum + step, 0.0); }

}  // namespace

void Alarm::NoteScore(const Score& score, bool armed) {
  Moments& usual = usual_[score.ended ? 1 : 0];
  if (armed && usual.count >= kFewestScores) {
    const double spread = std::sqrt(usual.variance);
    const double slack = double{0.2} * spread + double{0.1} * usual.mean + 0.02;
    const double limit = (double{25} + double{40} * usual_[0].mean) * (ailing() ? double{0.6} : 1);
    Accumulate(surprise_, std::min(score.surprisal - usual.mean - slack, kLargestStep) / limit);
  }
  // A young model improves so fast that its first frames would mislead for long.
  usual.Add(score.surprisal, armed ? kUsualFrames : kFewestScores + 100);
  if (score.ended || usual.count < kUsualFrames) return;
  if (lowest_ == 0 || usual.mean < lowest_) lowest_ = usual.mean;
}

// A slow change never stands out from the frames just before it, but does from the best times.
bool Alarm::Drifted() const {
  return lowest_ > 0 && usual_[0].mean > double{1.4} * std::max(lowest_, dismissed_) + 0.15;
}

void Alarm::NoteRival(const Score& own, const Score& rival, const Alarm* original) {
  const auto weigh = [](double& sum, double gain) {
    sum = std::clamp(sum + std::min(gain, kLargestStep) / kRivalLimit, 0.0, 1.5);
  };
  weigh(rival_, own.surprisal - rival.surprisal - 0.01);
  if (original == nullptr) {
    rival_calm_ = 1;
  } else if (!rival.ended) {
    weigh(rival_calm_, 1.3 * original->usual() + 0.4 - rival.surprisal);
  }
}

void Alarm::NoteCounts(const BodyModel& model, const Explanation& explanation,
                       const SensorPath& sensors, std::span<const int> counts, Outcome outcome) {
  bool revived = false;
  for (const Flaw& flaw : explanation) {
    if (flaw.line == Line::kReward && outcome.signal == Signal::kReward) revived_ = 2;
    const bool dead = flaw.kind == FlawKind::kDead;
    if (!flaw.counted() || (!dead && flaw.kind != FlawKind::kStuck)) continue;
    for (const int channel : flaw.channels)
      revived |= counts[channel] != (dead ? 0 : last_[channel]);
  }
  last_.assign(counts.begin(), counts.end());
  Accumulate(revived_, (revived ? 1 : -0.01) / kRevivedLimit);

  const Anatomy& anatomy = model.anatomy;
  totals_.assign(ports_.size(), 0);
  for (int arrived = 0; arrived < anatomy.sensors; ++arrived) {
    const int channel = sensors.SourceOf(arrived);
    // The total of a port with a blind channel depends on what the body does.
    totals_[anatomy.port_of[channel]] += sensors.Blinds(channel) ? -HUGE_VAL : counts[arrived];
  }
  for (std::size_t index = 0; index < ports_.size(); ++index) {
    auto& [usual, more, fewer] = ports_[index];
    const double total = totals_[index];
    if (total < 0) continue;
    if (usual.count >= kFewestCounts && model.census.port(index).steady()) {
      const double spread = std::max(std::sqrt(usual.variance), 0.1 * usual.mean + 0.1);
      const double step =
          std::clamp((total - usual.mean) / spread, -kLargestCountStep, kLargestCountStep);
      Accumulate(more, (step - kCountSlack) / kCountLimit);
      Accumulate(fewer, (-step - kCountSlack) / kCountLimit);
    }
    if (usual.count < kMostCounts) usual.Add(total);
  }
}

void Alarm::NoteReward(double reward, bool ended) {
  age_ = level() < kFaint ? 0 : std::min(age_ + 1, kOldest);
  wary_ = std::max(wary_ - 1, 0);
  worth_.Add(reward, ended);
  if (worth_.frames() < kWorthFrames) return;
  const double worth = worth_.Take();
  const double spread = std::sqrt(usual_worth_.variance) + 0.05 * std::abs(usual_worth_.mean);
  if (spread > 0) {
    const double step = std::min((usual_worth_.mean - worth) / spread, kLossLimit / 2) - kLossSlack;
    loss_ = std::clamp(loss_ + step / kLossLimit, 0.0, 3.0);
  }
  const bool filled = usual_worth_.count >= kUsualWorths;
  usual_worth_.Add(worth, kUsualWorths);
  best_worth_ = filled ? std::max(best_worth_, usual_worth_.mean) : usual_worth_.mean;
}

double Alarm::level() const {
  double level = std::max({Drifted() ? 1 : surprise_, std::min(rival_, rival_calm_), revived_});
  for (const PortWatch& port : ports_) level = std::max({level, port.more, port.fewer});
  return level;
}

bool Alarm::persistent() const { return Drifted() || (wary_ > 0 && surprise_ >= 1); }

bool Alarm::ailing() const {
  const double fall = best_worth_ - usual_worth_.mean;
  return loss_ >= 1 ||
         fall > std::max(std::sqrt(usual_worth_.variance), 0.2 * std::abs(best_worth_));
}

void Alarm::Reset() {
  for (PortWatch& port : ports_) port.more = port.fewer = 0;
  // The frames that raised the alarm belong to another body, and must not count as usual.
  if (lowest_ > 0) usual_[0].mean = std::max(lowest_, dismissed_);
  usual_worth_.mean = best_worth_;
  surprise_ = rival_ = rival_calm_ = revived_ = loss_ = 0;
  age_ = wary_ = 0;
}

void Alarm::Dismiss() {
  for (PortWatch& port : ports_) {
    if (std::max(port.more, port.fewer) > 0.5) port.total = {};
    port.more = port.fewer = 0;
  }
  // What has surprised twice without doing harm counts as more usual from now.
  if (persistent()) {
    usual_[0].count = std::min(usual_[0].count, kFewestScores + 100);
    dismissed_ = usual_[0].mean;
  }
  surprise_ = rival_ = rival_calm_ = revived_ = 0;
  wary_ = kWaryFrames;
}

void Alarm::Persist(Archive& archive) {
  for (Moments& usual : usual_) usual.Persist(archive);
  for (double* value :
       {&lowest_, &dismissed_, &surprise_, &rival_, &rival_calm_, &revived_, &loss_})
    archive.Value(*value, 0, 1e15);
  for (PortWatch& port : ports_) {
    port.total.Persist(archive);
    archive.Value(port.more, 0, 1e15);
    archive.Value(port.fewer, 0, 1e15);
  }
  for (int& count : last_) archive.Value(count, 0, limits::kSpikesPerFrame);
  worth_.Persist(archive, kWorthFrames);
  usual_worth_.Persist(archive);
  archive.Value(best_worth_, -1e15, 1e15);
  archive.Value(age_, 0, kOldest);
  archive.Value(wary_, 0, kWaryFrames);
}

}  // namespace spikeloop::self_model
