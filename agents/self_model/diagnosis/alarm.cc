#include "spikeloop/agents/self_model/diagnosis/alarm.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

/// [frames] A model raises alarms from this age on.
constexpr int kArmedAge = 2000;
constexpr double kUsualFrames = 3000;
constexpr double kRecentFrames = 300;
/// The surprisal is judged once it has been seen for this many frames.
constexpr double kFewestScores = 200;
/// [nats] One frame adds at most this much to a sign.
constexpr double kLargestStep = 6;
/// The limit is kept this many times as high as the sums that came to nothing. Those fade over this
/// many frames.
constexpr double kPeakMargin = 2;
constexpr double kToleranceFrames = 100'000;
constexpr double kLargestTolerance = 6;
constexpr double kRivalLimit = 25;  // [nats]
/// A mean surprisal has drifted if it is this many times its lowest, and is raised at the second.
constexpr double kDrift = 1.4;
constexpr double kRaised = 1.15;

/// A port's count is judged after this many frames, and what is usual is fixed after this many.
constexpr double kFewestCounts = 300;
constexpr double kMostCounts = 5000;
// These three are in standard deviations.
constexpr double kCountSlack = 0.4;
constexpr double kLargestCountStep = 4;
constexpr double kCountLimit = 28;
constexpr double kRevivedLimit = 3;
constexpr int kAcquittalFrames = 1000;

constexpr int kWorthFrames = 50;
constexpr double kUsualWorths = 100;
/// The agent is crippled if the mean of this many worths has fallen by this share.
constexpr double kRecentWorths = 5;
constexpr double kCripplingFall = 0.7;
// These two are in standard deviations.
constexpr double kLossSlack = 0.5;
constexpr double kLargestLossStep = 2;
/// From this share of its limit on, the loss counts as ailing.
constexpr double kAilingLoss = 0.4;

constexpr int kWaryFrames = 1000;
constexpr double kFaint = 0.05;
constexpr int kOldest = 1000;

void Accumulate(double& sum, double step) { sum = std::max(sum + step, 0.0); }

}  // namespace

void Alarm::NoteScore(const Score& score, const BodyModel& model, bool adapts,
                      const Tuning& tuning) {
  const bool armed = model.age >= kArmedAge;
  Moments& usual = usual_[score.ended ? 1 : 0];
  if (armed && usual.count >= kFewestScores) {
    const double spread = std::sqrt(usual.variance);
    const double sharpness = model.census.SharpnessAt(usual_[0].mean);
    const double slack = tuning.surprise_slack * spread + 0.1 * usual.mean + 0.02 / sharpness;
    const double limit =
        tuning.surprise_limit / sharpness + tuning.surprise_frames * usual_[0].mean;
    Accumulate(surprise_,
               std::min(score.surprisal - usual.mean - slack, kLargestStep) / (tolerance_ * limit));
    Calibrate();
  }
  // A young model improves so fast that its first frames would mislead for long.
  usual.Add(score.surprisal, armed ? kUsualFrames : kFewestScores + 100);
  if (!score.ended) recent_.Add(score.surprisal, kRecentFrames);
  if (score.ended || usual.count < kUsualFrames) return;
  if (lowest_ == 0 || usual.mean < lowest_ || !adapts) lowest_ = usual.mean;
}

void Alarm::NotePorts(Tracker& tracker, const BodyModel& model) {
  if (!port_signs_.watching()) return;
  tracker.SurprisalsByPort(model.anatomy, surprisals_);
  port_signs_.Note(surprisals_, model.age >= kArmedAge);
}

void Alarm::Calibrate() {
  peak_ = std::max(peak_, tolerance_ * std::min(surprise_, 1.0));
  tolerance_ = std::max(tolerance_ * (1 - 1 / kToleranceFrames), 1.0);
  if (surprise_ > 0 || wary_ > 0) return;
  tolerance_ = std::clamp(kPeakMargin * std::exchange(peak_, 0), tolerance_, kLargestTolerance);
}

// A slow change never stands out from the frames just before it, but does from the best times.
bool Alarm::Drifted() const {
  return lowest_ > 0 && usual_[0].mean > kDrift * std::max(lowest_, dismissed_) + 0.15;
}

void Alarm::NoteRival(const Score& own, const Score& rival, const Alarm* original) {
  const auto weigh = [](double& sum, double gain) {
    sum = std::clamp(sum + std::min(gain, kLargestStep) / kRivalLimit, 0.0, 1.5);
  };
  weigh(rival_, own.surprisal - rival.surprisal - 0.01);
  if (original == nullptr) {
    rival_calm_ = 1;
  } else if (!rival.ended) {
    weigh(rival_calm_, kRaised * original->usual() + 0.3 - rival.surprisal);
  }
}

bool Alarm::ShowsLife(const Flaw& flaw, int channel, int count, int ticks) const {
  if (flaw.kind == FlawKind::kDead) return count > 0;
  const int last = last_[channel];
  return flaw.kind == FlawKind::kStuck && last >= 0 && count != last &&
         std::min(count, last) < ticks;
}

bool Alarm::Acquit(Explanation& explanation, std::span<const int> counts, int ticks) {
  const int before = acquitted_;
  for (Flaw& flaw : explanation) {
    if (frames_ == kAcquittalFrames || !flaw.counted()) continue;
    std::vector<int> rest = flaw.channels;
    const auto alive = static_cast<int>(std::erase_if(
        rest, [&](int channel) { return ShowsLife(flaw, channel, counts[channel], ticks); }));
    if (alive == 0 || acquitted_ + alive > std::ssize(rest)) continue;
    acquitted_ += alive;
    flaw.channels = std::move(rest);
  }
  return acquitted_ > before;
}

void Alarm::NoteCounts(const BodyModel& model, const Explanation& explanation,
                       const SensorPath& sensors, std::span<const int> counts, Outcome outcome) {
  bool revived = false;
  next_last_.assign(counts.begin(), counts.end());
  for (const Flaw& flaw : explanation) {
    if (flaw.line == Line::kReward && outcome.signal == Signal::kReward) revived_ = 2;
    for (const int channel : flaw.channels) {
      if (!flaw.counted() || !ShowsLife(flaw, channel, counts[channel], model.anatomy.ticks))
        continue;
      revived = true;
      next_last_[channel] = last_[channel];
    }
  }
  frames_ = std::min(frames_ + 1, kAcquittalFrames);
  last_.swap(next_last_);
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

void Alarm::NoteReward(double reward, bool ended, const Tuning& tuning) {
  age_ = level() < kFaint ? 0 : std::min(age_ + 1, kOldest);
  if (age_ == 0 && wary_ == 0 && loss_ < kAilingLoss / 2) calm_ = usual_[0];
  wary_ = std::max(wary_ - 1, 0);
  worth_.Add(reward, ended);
  if (worth_.frames() < kWorthFrames) return;
  const double worth = worth_.Take();
  recent_worth_ += (worth - recent_worth_) / kRecentWorths;
  const double spread = std::sqrt(usual_worth_.variance) + 0.05 * std::abs(usual_worth_.mean);
  if (spread > 0) {
    const double step =
        std::min((usual_worth_.mean - worth) / spread, kLargestLossStep) - kLossSlack;
    loss_ = std::clamp(loss_ + step / tuning.loss_limit, 0.0, 1.6);
  }
  const bool filled = usual_worth_.count >= kUsualWorths;
  usual_worth_.Add(worth, kUsualWorths);
  best_worth_ = filled ? std::max(best_worth_, usual_worth_.mean) : usual_worth_.mean;
}

double Alarm::level() const {
  const double surprise = port_signs_.watching() ? port_signs_.level() : Drifted() ? 1 : surprise_;
  double level = std::max(
      {surprise, std::min(rival_, rival_calm_), revived_, lowest_ > 0 && loss_ >= 1 ? 1.0 : 0.0});
  for (const PortWatch& port : ports_) level = std::max({level, port.more, port.fewer});
  return level;
}

bool Alarm::persistent() const {
  const bool raised = surprise_ >= 1 || recent_.mean > kRaised * calm_.mean + 0.1;
  return Drifted() || (wary_ > 0 && raised && lowest_ > 0);
}

bool Alarm::ailing() const {
  const double fall = best_worth_ - usual_worth_.mean;
  return loss_ >= kAilingLoss ||
         fall > std::max(std::sqrt(usual_worth_.variance), 0.2 * std::abs(best_worth_));
}

bool Alarm::crippled() const {
  return best_worth_ - recent_worth_ > kCripplingFall * std::abs(best_worth_);
}

void Alarm::Reset() {
  port_signs_.Clear();
  for (PortWatch& port : ports_) port.more = port.fewer = 0;
  // The frames that raised the alarm belong to another body, and must not count as usual.
  const bool drifted = Drifted();
  if (calm_.count > 0) usual_[0] = calm_;
  if (drifted) usual_[0].mean = std::max(lowest_, dismissed_);
  recent_ = {};
  usual_worth_.mean = best_worth_;
  surprise_ = peak_ = rival_ = rival_calm_ = revived_ = loss_ = 0;
  age_ = wary_ = 0;
  frames_ = kAcquittalFrames;
  std::ranges::fill(last_, -1);
}

void Alarm::Dismiss() {
  port_signs_.Dull();
  port_signs_.Clear();
  for (PortWatch& port : ports_) {
    if (std::max(port.more, port.fewer) > 0.5) port.total = {};
    port.more = port.fewer = 0;
  }
  // What has surprised twice without doing harm counts as more usual from now.
  if (persistent()) {
    usual_[0].count = std::min(usual_[0].count, kFewestScores + 100);
    dismissed_ = usual_[0].mean;
  }
  if (repeated()) {
    usual_worth_.count = std::min(usual_worth_.count, kUsualWorths / 10);
    loss_ = 0;
  }
  loss_ = std::min(loss_, kAilingLoss);
  surprise_ = rival_ = rival_calm_ = revived_ = 0;
  wary_ = kWaryFrames;
  std::ranges::fill(last_, -1);
}

void Alarm::Persist(Archive& archive) {
  for (Moments& usual : usual_) usual.Persist(archive);
  calm_.Persist(archive);
  recent_.Persist(archive);
  for (double* value :
       {&lowest_, &dismissed_, &surprise_, &rival_, &rival_calm_, &revived_, &loss_})
    archive.Value(*value, 0, 1e15);
  archive.Value(tolerance_, 1, kLargestTolerance);
  archive.Value(peak_, 0, kLargestTolerance);
  port_signs_.Persist(archive);
  if (port_signs_.watching()) archive.Value(recent_worth_, -1e15, 1e15);
  for (PortWatch& port : ports_) {
    port.total.Persist(archive);
    archive.Value(port.more, 0, 1e15);
    archive.Value(port.fewer, 0, 1e15);
  }
  for (int& count : last_) archive.Value(count, -1, limits::kSpikesPerFrame);
  archive.Value(frames_, 0, kAcquittalFrames);
  archive.Value(acquitted_, 0, limits::kChannels);
  worth_.Persist(archive, kWorthFrames);
  usual_worth_.Persist(archive);
  archive.Value(best_worth_, -1e15, 1e15);
  archive.Value(age_, 0, kOldest);
  archive.Value(wary_, 0, kWaryFrames);
}

}  // namespace spikeloop::self_model
