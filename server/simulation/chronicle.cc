#include "spikeloop/server/simulation/chronicle.h"

#include <algorithm>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {

void Chronicle::Close(Ticks tick, std::span<const Totals> totals) {
  if (!entries_.empty() && entries_.back().ticks.back() < tick) Append(tick, totals);
}

void Chronicle::Open(const std::string& name, const BodyDescription& body, Ticks tick,
                     std::span<const Totals> totals) {
  Entry entry{name.empty() ? body.kind : name, !name.empty(), body.kind, NamesOf(body.metrics)};
  if (!entries_.empty() && frames_ == 0 && !(entry.named && entries_.back().named)) {
    if (entries_.back().named) {
      entry.name = entries_.back().name;
      entry.named = true;
    }
    entries_.pop_back();
  }
  if (std::ssize(entries_) >= std::min(limits::kPhases, limits::kReplicaPhases / replicas_)) {
    entries_.erase(entries_.begin());
  }
  entry.ticks.reserve(kMostSamples + 1);
  entry.values.reserve((kMostSamples + 1) * replicas_ * entry.width());
  entries_.push_back(std::move(entry));
  frames_ = 0;
  interval_ = 1;
  Append(tick, totals);
}

void Chronicle::Append(Ticks tick, std::span<const Totals> totals) {
  Entry& entry = entries_.back();
  entry.ticks.push_back(tick);
  for (const Totals& replica : totals) {
    entry.values.insert(entry.values.end(), {static_cast<double>(replica.rewards),
                                             static_cast<double>(replica.punishments)});
    for (const Tally& tally : replica.metrics) {
      entry.values.insert(entry.values.end(), {tally.sum, tally.count});
    }
  }
}

void Chronicle::TakeSample(Ticks tick, std::span<const Totals> totals) {
  Append(tick, totals);
  Entry& entry = entries_.back();
  if (entry.ticks.size() <= kMostSamples) return;
  const std::size_t row = replicas_ * entry.width();
  const std::size_t kept = (entry.ticks.size() + 1) / 2;
  for (std::size_t i = 1; i < kept; ++i) {
    entry.ticks[i] = entry.ticks[2 * i];
    std::copy_n(&entry.values[2 * i * row], row, &entry.values[i * row]);
  }
  entry.ticks.resize(kept);
  entry.values.resize(kept * row);
  interval_ *= 2;
}

std::vector<Phase> Chronicle::Phases(int replica, std::size_t count, Ticks tick,
                                     const Totals& now) const {
  std::vector<Phase> phases;
  for (const Entry& entry : std::span(entries_).last(std::min(count, entries_.size()))) {
    Phase& phase = phases.emplace_back(Phase{entry.name, entry.body, entry.metrics});
    for (std::size_t i = 0; i < entry.ticks.size(); ++i) {
      const double* values = &entry.values[(i * replicas_ + replica) * entry.width()];
      Sample& sample =
          phase.samples.emplace_back(Sample{entry.ticks[i], static_cast<std::int64_t>(values[0]),
                                            static_cast<std::int64_t>(values[1])});
      for (std::size_t m = 2; m < entry.width(); m += 2)
        sample.metrics.push_back({values[m], values[m + 1]});
    }
  }
  if (phases.back().samples.back().tick < tick) {
    phases.back().samples.push_back(
        {tick, now.rewards, now.punishments, {now.metrics.begin(), now.metrics.end()}});
  }
  return phases;
}

void Chronicle::Persist(Archive& archive, std::size_t metrics) {
  const auto name = [&](std::string& text) {
    archive.Value(text);
    CheckName("phase", text);
  };
  archive.List(entries_, limits::kPhases, [&](Entry& entry) {
    name(entry.name);
    archive.Value(entry.named);
    name(entry.body);
    archive.List(entry.metrics, limits::kSettings, name);
    archive.List(entry.ticks, kMostSamples + 1,
                 [&](Ticks& tick) { archive.Value(tick, 0, limits::kTicks); });
    archive.List(entry.values, limits::kCheckpointBytes,
                 [&](double& value) { archive.Value(value, -1e18, 1e18); });
    archive.Require(!entry.metrics.empty() && !entry.ticks.empty() &&
                    entry.values.size() == entry.ticks.size() * replicas_ * entry.width());
  });
  archive.Require(!entries_.empty() && entries_.back().metrics.size() == metrics);
  archive.Value(frames_, 0, limits::kTicks);
  archive.Value(interval_, 1, limits::kTicks);
}

}  // namespace spikeloop
