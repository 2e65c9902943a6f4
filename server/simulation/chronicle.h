#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "spikeloop/core/session/history.h"

namespace spikeloop {

/// The running totals of one replica.
struct Totals {
  std::int64_t rewards = 0;
  std::int64_t punishments = 0;
  std::span<const Tally> metrics;
};

/// Records a session's phases in bounded memory. A phase starts with a sample on every frame.
/// Whenever it has more than kMostSamples, every second one is dropped, and the interval doubles.
class Chronicle {
 public:
  static constexpr std::size_t kMostSamples = 512;

  explicit Chronicle(int replicas) : replicas_(replicas) {}

  /// Ends the open phase, if there is one. In every method, `totals` has an entry for each replica.
  void Close(Ticks tick, std::span<const Totals> totals);
  /// Opens the next phase. If `name` is empty, the phase is named after the body. If the last phase
  /// has had no frame, the two are merged under whichever name was given, so that the events of one
  /// tick share a phase. Two phases that both have names are never merged.
  void Open(const std::string& name, const BodyDescription& body, Ticks tick,
            std::span<const Totals> totals);

  /// Counts a frame. If it returns true, call TakeSample.
  bool CountFrame() { return ++frames_ % interval_ == 0; }
  void TakeSample(Ticks tick, std::span<const Totals> totals);

  /// Enters a replica's surprisal at the frame that starts at `tick`, which may be of a phase that
  /// has ended. It is ignored unless that frame comes after the last one that was given.
  void AddSurprisal(int replica, Ticks tick, float surprisal);
  /// Returns the last surprisal that AddSurprisal has taken for a replica.
  std::optional<double> LastSurprisal(int replica) const;
  bool has_surprisal() const { return !last_surprisals_.empty(); }

  /// Returns the last `count` phases of a replica. The open one ends with a sample of `now` at
  /// `tick`.
  std::vector<Phase> Phases(int replica, std::size_t count, Ticks tick, const Totals& now) const;

  /// `metrics` is the number of metrics that the present body has.
  void Persist(Archive& archive, std::size_t metrics);
  /// Saves or restores the surprisal, which Persist leaves out. Restore the phases first.
  void PersistSurprisal(Archive& archive);

 private:
  struct Entry {
    std::string name;
    bool named = false;
    std::string body;
    std::vector<std::string> metrics;
    std::vector<Ticks> ticks;
    std::vector<double> values;  ///< [sample][replica][rewards, punishments, sum, count, sum, ...]
    /// [sample][replica], for the frames from that sample to the next. It grows only as far as an
    /// agent has reported.
    std::vector<SurprisalSummary> surprisal;

    std::size_t width() const { return 2 + 2 * metrics.size(); }
  };

  struct LastReport {
    Ticks tick = -1;
    float surprisal = 0;
  };

  void Append(Ticks tick, std::span<const Totals> totals);

  int replicas_;
  std::vector<Entry> entries_;
  std::vector<LastReport> last_surprisals_;  ///< For each replica. Empty until one has a surprisal.
  std::int64_t frames_ = 0;                  ///< The frames of the open phase so far.
  std::int64_t interval_ = 1;                ///< [frames] The time between two samples.
};

}  // namespace spikeloop
