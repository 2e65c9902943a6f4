#include "spikeloop/agents/self_model/diagnosis/count_flaws.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/portable_math.h"

namespace spikeloop::self_model {
namespace {

/// A mean differs from the census if it is this many standard errors away, and by this share.
constexpr double kErrors = 4.5;
constexpr double kLeastChange = 0.05;
/// A silent channel is called dead only if it used to fire in this share of the frames.
constexpr double kLeastActivity = 1e-3;
/// A fixed number of spikes may be a value at rest, unless it lasts for this many frames.
constexpr int kLongestRest = 300;
constexpr int kFewestIdleFrames = 10;

/// The spikes on one port's channels, as [frame][channel].
using Table = std::vector<std::vector<int>>;

/// What one port did in the frames that are examined.
class PortReview {
 public:
  PortReview(const BodyModel& model, int port, Table table)
      : model_(model),
        place_(model.anatomy.ports[port]),
        usual_(model.census.port(port)),
        table_(std::move(table)),
        frames_(static_cast<double>(table_.size())) {
    TakeOutStuck();
    Tally();
  }

  bool steady() const { return usual_.steady(); }
  bool has_stuck() const { return !stuck_.empty(); }
  /// Whether every channel fired at least half as much as this noise would make it.
  bool CouldHaveNoise(double noise) const {
    return std::ranges::all_of(sums_, [&](double sum) { return sum >= noise * frames_ / 2; });
  }
  Flaw Everywhere(FlawKind kind, double amount) const {
    return {.kind = kind, .channels = ChannelRange(place_.channel, place_.size), .amount = amount};
  }

  /// Appends the port's flaws. With `dead_elsewhere`, silent channels are more readily called dead.
  void Judge(bool dead_elsewhere, Explanation& flaws) const {
    if (has_stuck()) flaws.push_back({.kind = FlawKind::kStuck, .channels = stuck_});
    if (!steady() || std::ssize(stuck_) == place_.size) return;
    if (total_.mean == 0) {
      // A port that repeats one frame for ever is stuck as a whole.
      if (repeating_ && has_stuck()) flaws.back() = Everywhere(FlawKind::kStuck, 0);
      if (!has_stuck()) flaws.push_back(Everywhere(FlawKind::kDead, 0));
    } else if (IsNoisy()) {
      JudgeNoise(flaws);
    } else if (Change() > 0) {
      flaws.push_back(Everywhere(FlawKind::kGain, total_.mean / usual_.total.mean));
    } else {
      JudgeLosses(dead_elsewhere, flaws);
    }
  }

 private:
  void TakeOutStuck() {
    Moments total;
    for (const std::vector<int>& counts : table_) {
      double sum = 0;
      for (const int count : counts) sum += count;
      total.Add(sum);
    }
    const bool restless = usual_.repeats < 0.6 * usual_.loudness.count;
    for (int i = 0; i < place_.size; ++i) {
      const int count = table_.back()[i];
      const auto same = [&](const std::vector<int>& counts) {
        return counts[i] == count || std::min(counts[i], count) >= model_.anatomy.ticks;
      };
      if (count == 0 || !std::ranges::all_of(table_, same)) continue;
      const bool lively = restless || model_.census.ActivityOf(place_.channel + i) < 0.5;
      const bool added = lively && steady() && total.mean > usual_.total.mean + 0.2 * count;
      const bool unheard_of = usual_.loudness.count == 0 && frames_ >= kLongestRest;
      if (added || unheard_of || (restless && (usual_.random() || frames_ >= kLongestRest)))
        stuck_.push_back(place_.channel + i);
      repeating_ |= count < model_.anatomy.ticks;
    }
    for (const int channel : stuck_) {
      for (std::vector<int>& counts : table_) counts[channel - place_.channel] = 0;
    }
  }

  void Tally() {
    sums_.resize(place_.size);
    idle_.resize(place_.size);
    const double least =
        std::max(0.5, usual_.total.mean - 3.5 * std::sqrt(usual_.total.variance) - 0.01);
    bool was_short = false;
    int last_top = -1;
    for (const std::vector<int>& counts : table_) {
      const auto top = static_cast<int>(std::ranges::max_element(counts) - counts.begin());
      const auto count_at = [&](int i) { return i >= 0 && i < place_.size ? counts[i] : -1; };
      const int partner = usual_.one_hot()                        ? top
                          : count_at(top - 1) > count_at(top + 1) ? top - 1
                                                                  : top + 1;
      int total = 0;
      int second = 0;
      for (int i = 0; i < place_.size; ++i) {
        total += counts[i];
        sums_[i] += counts[i];
        if (i != top) second = std::max(second, counts[i]);
        if (i != top && i != partner) idle_[i].Add(counts[i]);
      }
      total_.Add(total);
      if (total > 0) loudness_.Add(total);
      stray_.Add(total - counts[top] - second);
      mixed_ += second > 0 ? 1 : 0;
      const bool is_short = total < least;
      short_ += is_short ? 1 : 0;
      short_again_ += is_short && was_short ? 1 : 0;
      if (!is_short && last_top >= 0) staying_.Add(top == last_top ? 1 : 0);
      last_top = is_short ? -1 : top;
      was_short = is_short;
    }
  }

  /// Returns 1 if the port's spikes are clearly more than they used to be, and −1 if fewer.
  int Change() const {
    const double change = total_.mean - usual_.total.mean;
    const double error = std::sqrt(std::max(total_.variance, usual_.total.variance) / frames_);
    if (std::abs(change) < std::max(kErrors * error, kLeastChange * usual_.total.mean)) return 0;
    return change > 0 ? 1 : -1;
  }

  bool IsNoisy() const {
    const double stray = stray_.mean - usual_.stray.mean;
    if (Change() <= 0)
      return stray > 0.5 && (has_stuck() || !Silent(0).empty()) && usual_.one_hot();
    const double added = total_.mean - usual_.total.mean;
    const double share = usual_.stray.mean / usual_.total.mean;
    return usual_.one_hot() ? mixed_ > 0.1 * frames_ : stray > (share + 0.1) * added;
  }

  /// Returns the channels that never fired, but used to in at least this share of the frames.
  std::vector<int> Silent(double activity) const {
    std::vector<int> silent;
    for (int i = 0; i < place_.size; ++i) {
      const int channel = place_.channel + i;
      if (sums_[i] == 0 && model_.census.ActivityOf(channel) >= activity &&
          !std::ranges::binary_search(stuck_, channel)) {
        silent.push_back(channel);
      }
    }
    return silent;
  }

  // A channel's noise shows in the frames in which another channel carries the signal.
  void JudgeNoise(Explanation& flaws) const {
    std::vector<double> noises;
    for (int i = 0; i < place_.size; ++i) {
      noises.push_back(idle_[i].count >= kFewestIdleFrames
                           ? idle_[i].mean
                           : sums_[i] / frames_ - usual_.total.mean);
    }
    const double most = *std::ranges::max_element(noises);
    const auto noisy = [&](double each) { return each > 0.2 * most; };
    const bool widespread = 2 * std::ranges::count_if(noises, noisy) > place_.size;
    Flaw noise{.kind = FlawKind::kNoise};
    for (int i = 0; i < place_.size; ++i) {
      // A channel that nearly always carries the signal is taken to be like its neighbours.
      if (widespread && idle_[i].count < kFewestIdleFrames)
        noises[i] = std::max(noises[i], most / 2);
      if (!noisy(noises[i])) continue;
      noise.channels.push_back(place_.channel + i);
      noise.amount += noises[i];
    }
    if (noise.channels.empty()) return;
    const auto count = static_cast<double>(noise.channels.size());
    const double added = total_.mean - usual_.total.mean;
    // If the noise covers all the other channels, then the silent ones cannot just be unvisited.
    const bool surrounded =
        2 * count >= place_.size &&
        noise.channels.size() + Silent(0).size() + stuck_.size() == sums_.size();
    if (const std::vector<int> dead = Silent(30 / frames_ / place_.size);
        surrounded && !dead.empty() && added < noise.amount - kLeastChange * usual_.total.mean) {
      flaws.push_back({.kind = FlawKind::kDead, .channels = dead});
    } else if (!has_stuck()) {
      const double gain = 1 + (added - noise.amount) / usual_.total.mean;
      if (gain < 0.6 && usual_.one_hot()) {
        flaws.push_back(Everywhere(FlawKind::kDrop, 1 - std::max(gain, 0.05)));
      } else {
        noise.amount = std::max(added, noise.amount / 2);
      }
    }
    noise.amount /= count;
    flaws.push_back(std::move(noise));
  }

  /// Returns the chance of a frame without spikes, if each spike is kept with this chance.
  double SilenceAt(double gain) const {
    const double ticks = std::max<double>(model_.anatomy.ticks, usual_.total.mean);
    return portable::Exp(ticks * portable::Log(1 + 1e-9 - gain * usual_.total.mean / ticks));
  }

  /// Returns the share of single spikes that arrive.
  double Gain() const {
    if (!usual_.one_hot()) {
      const bool even = total_.variance <= 1.25 * total_.mean && Change() < 0 && !has_stuck();
      return even && short_ > 0.5 * frames_ ? total_.mean / usual_.total.mean : 1;
    }
    const double usual = usual_.loudness.mean;
    const double error =
        std::sqrt(std::max(loudness_.variance, usual_.loudness.variance) / loudness_.count);
    if (usual - loudness_.mean < std::max(kErrors * error, kLeastChange * usual)) return 1;
    // Dead channels add silent frames, so it is the frames with spikes that tell the gain.
    double gain = 1;
    while (gain > 0.02 && gain * usual_.total.mean / (1 - SilenceAt(gain)) > loudness_.mean)
      gain *= 0.98;
    const double overall = total_.mean / usual_.total.mean;
    return gain < 1.5 * overall && total_.variance <= 1.2 * total_.mean ? overall : gain;
  }

  void JudgeLosses(bool dead_elsewhere, Explanation& flaws) const {
    const double gain = Gain();
    if (gain < 1) flaws.push_back(Everywhere(FlawKind::kDrop, 1 - gain));
    if (gain < 1 && !usual_.one_hot()) return;
    const double chance =
        gain < 1 ? SilenceAt(gain) : 1.003 - usual_.loudness.count / usual_.total.count;
    const double expected = chance * frames_;
    const double found = gain < 1 ? frames_ - loudness_.count : short_;
    if (found < expected + kErrors * std::sqrt(expected) + (gain < 1 ? 0.1 * frames_ : 1)) return;

    const std::vector<int> silent = Silent(kLeastActivity);
    double activity = 0;
    for (const int channel : silent) activity += model_.census.ActivityOf(channel);
    // The body stays on a dead channel for a while, whereas frames are lost one by one.
    const double share = found / frames_;
    const double bound = share + 0.3 * (1 - share);
    const bool lasting = short_again_ / std::max(short_, 1.0) > bound;
    const bool fleeting = staying_.mean <= std::max(bound, 0.8) && activity > share / 2;
    if (has_stuck()) {
      if (dead_elsewhere && !silent.empty())
        flaws.push_back({.kind = FlawKind::kDead, .channels = silent});
    } else if (!silent.empty() && (dead_elsewhere || lasting || fleeting)) {
      flaws.push_back({.kind = FlawKind::kDead, .channels = silent});
    } else if (!dead_elsewhere && gain == 1 && frames_ - loudness_.count > 0.8 * found) {
      flaws.push_back(Everywhere(FlawKind::kDrop, share));
      flaws.back().whole_frames = true;
    }
  }

  const BodyModel& model_;
  const PortPlace& place_;
  const PortCensus& usual_;
  Table table_;  ///< Without the spikes of the stuck channels, as are all the figures below.
  double frames_;
  std::vector<int> stuck_;
  bool repeating_ = false;     ///< Whether a stuck channel fires on only some ticks.
  std::vector<double> sums_;   ///< Each channel's spikes.
  std::vector<Moments> idle_;  ///< Its spikes in the frames in which it does not carry the signal.
  Moments total_;              // These four are as in PortCensus.
  Moments loudness_;
  Moments stray_;
  Moments staying_;  ///< Whether the busiest channel is that of the frame before.
  double mixed_ = 0;
  double short_ = 0;        ///< The frames with far fewer spikes than usual.
  double short_again_ = 0;  ///< Those of them that follow another.
};

/// Joins the flaws that different ports have of the same fault.
Explanation Merged(const Explanation& flaws) {
  Explanation merged;
  for (const Flaw& flaw : flaws) {
    const auto same = std::ranges::find_if(merged, [&](Flaw other) {
      other.channels = flaw.channels;
      return other.whole_frames == flaw.whole_frames && AreAlike(other, flaw);
    });
    if (same == merged.end()) {
      merged.push_back(flaw);
      continue;
    }
    std::vector<int> channels;
    std::ranges::set_union(same->channels, flaw.channels, std::back_inserter(channels));
    same->amount += (flaw.amount - same->amount) * static_cast<double>(flaw.channels.size()) /
                    static_cast<double>(same->channels.size() + flaw.channels.size());
    same->channels = std::move(channels);
  }
  return merged;
}

/// A port whose count varies by itself cannot be judged. If a fault covers all the other ports, it
/// is taken to cover such ports too.
void ExtendOverUnsteadyPorts(std::span<const PortReview> reviews, Explanation& flaws) {
  Explanation extensions;
  for (const Flaw& flaw : flaws) {
    const auto covers = [&](const PortReview& review) {
      return !review.steady() ||
             std::ranges::includes(flaw.channels, review.Everywhere(flaw.kind, 0).channels);
    };
    if (!std::ranges::all_of(reviews, covers)) continue;
    for (const PortReview& review : reviews) {
      if (review.steady() || (flaw.kind == FlawKind::kNoise && !review.CouldHaveNoise(flaw.amount)))
        continue;
      extensions.push_back(review.Everywhere(flaw.kind, flaw.amount));
      extensions.back().whole_frames = flaw.whole_frames;
    }
  }
  flaws.insert(flaws.end(), extensions.begin(), extensions.end());
}

bool BothAddAndLose(const Explanation& flaws) {
  const auto has = [&](FlawKind kind) { return std::ranges::count(flaws, kind, &Flaw::kind) > 0; };
  return (has(FlawKind::kDead) || has(FlawKind::kDrop)) &&
         (has(FlawKind::kNoise) || has(FlawKind::kGain));
}

}  // namespace

bool HasUsualTotal(const BodyModel& model, const FrameLog& log, std::int64_t first) {
  double usual = 0;
  for (std::size_t port = 0; port < model.anatomy.ports.size(); ++port)
    usual += model.census.port(port).total.mean;
  Moments spikes;
  for (std::int64_t frame = first; frame < log.end(); ++frame)
    spikes.Add(static_cast<double>(log[frame].sensors.size()));
  return std::abs(spikes.mean - usual) < kLeastChange * usual;
}

Explanation FindCountFlaws(const BodyModel& model, const FrameLog& log, std::int64_t first,
                           std::span<const int> wires) {
  const Anatomy& anatomy = model.anatomy;
  std::vector<Table> tables(anatomy.ports.size());
  std::vector<int> counts;
  for (std::int64_t frame = first; frame < log.end(); ++frame) {
    CountSpikes(log[frame].sensors, anatomy.sensors, counts);
    for (Table& table : tables) table.emplace_back();
    for (int channel = 0; channel < anatomy.sensors; ++channel)
      tables[anatomy.port_of[channel]].back().push_back(counts[wires[channel]]);
  }
  std::vector<PortReview> reviews;
  reviews.reserve(tables.size());
  for (int port = 0; port < std::ssize(tables); ++port)
    reviews.emplace_back(model, port, std::move(tables[port]));

  Explanation flaws;
  for (const PortReview& review : reviews) review.Judge(/*dead_elsewhere=*/false, flaws);
  if (std::ranges::count(flaws, FlawKind::kDead, &Flaw::kind) > 0) {
    flaws.clear();
    for (const PortReview& review : reviews) review.Judge(/*dead_elsewhere=*/true, flaws);
  }
  // If some channels have gained just what others have lost, then they are crossed.
  if (BothAddAndLose(flaws) && HasUsualTotal(model, log, first)) return {};
  flaws = Merged(flaws);
  ExtendOverUnsteadyPorts(reviews, flaws);
  flaws = Merged(flaws);
  for (Flaw& flaw : flaws) {
    for (int& channel : flaw.channels) channel = wires[channel];
    std::ranges::sort(flaw.channels);
  }
  return flaws;
}

}  // namespace spikeloop::self_model
