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
  if (!entry.surprisal.empty()) {
    std::vector<SurprisalSummary> merged(kept * replicas_);
    for (std::size_t i = 0; i < entry.surprisal.size(); ++i)
      merged[i / replicas_ / 2 * replicas_ + i % replicas_].Add(entry.surprisal[i]);
    entry.surprisal = std::move(merged);
  }
  interval_ *= 2;
}

void Chronicle::AddSurprisal(int replica, Ticks tick, float surprisal) {
  last_surprisals_.resize(replicas_);
  if (tick <= last_surprisals_[replica].tick) return;
  last_surprisals_[replica] = {tick, surprisal};

  // Both searches nearly always end at their first or second step.
  const auto entry = std::find_if(entries_.rbegin(), entries_.rend(),
                                  [&](const Entry& each) { return each.ticks.front() <= tick; });
  if (entry == entries_.rend()) return;
  std::size_t sample = entry->ticks.size() - 1;
  while (entry->ticks[sample] > tick) --sample;
  if (const std::size_t size = (sample + 1) * replicas_; entry->surprisal.size() < size)
    entry->surprisal.resize(size);
  entry->surprisal[sample * replicas_ + replica].Add({1, surprisal, surprisal});
}

std::optional<double> Chronicle::LastSurprisal(int replica) const {
  if (!has_surprisal() || last_surprisals_[replica].tick < 0) return std::nullopt;
  return last_surprisals_[replica].surprisal;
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
    if (&entry == &entries_.back() && entry.ticks.back() < tick) {
      phase.samples.push_back(
          {tick, now.rewards, now.punishments, {now.metrics.begin(), now.metrics.end()}});
    }
    const std::size_t reported = entry.surprisal.size() / replicas_;
    for (std::size_t i = 0; i < std::min(reported, phase.samples.size() - 1); ++i)
      phase.samples[i + 1].surprisal = entry.surprisal[i * replicas_ + replica];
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

void Chronicle::PersistSurprisal(Archive& archive) {
  last_surprisals_.resize(replicas_);
  for (LastReport& last : last_surprisals_) {
    archive.Value(last.tick, -1, limits::kTicks);
    archive.Value(last.surprisal, -limits::kSurprisal, limits::kSurprisal);
  }
  for (Entry& entry : entries_) {
    archive.List(entry.surprisal, entry.ticks.size() * replicas_, [&](SurprisalSummary& summary) {
      archive.Value(summary.frames, 0, limits::kTicks);
      // Rounding may take a mean a little beyond the values that went into it.
      archive.Value(summary.mean, -2.0 * limits::kSurprisal, 2.0 * limits::kSurprisal);
      archive.Value(summary.peak, -limits::kSurprisal, limits::kSurprisal);
    });
    archive.Require(entry.surprisal.size() % replicas_ == 0);
  }
}

}  // namespace spikeloop
