#include "spikeloop/agents/self_model/model/clips.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

constexpr std::size_t kMostClips = 800;
/// No clip is added once the kept ones have this many entries, which take 8 MB.
constexpr std::size_t kMostEntries = 1 << 20;
constexpr std::size_t kWaitingClips = 4;
/// If more clips than this have to wait, the oldest is lost.
constexpr std::size_t kMostWaitingClips = 24;

}  // namespace

Step Clip::step(int index) const {
  const auto& [cause, percept, end, outcome] = heads_[index];
  return {std::span(entries_).subspan(cause, percept - cause),
          std::span(entries_).subspan(percept, end - percept), outcome};
}

Past Clip::PastOf(int index) const {
  Past past;
  while (--index >= 0 && past.Extend(step(index))) {
  }
  return past;
}

void Clip::Append(const Step& step) {
  const auto append = [&](std::span<const Entry> more) {
    entries_.insert(entries_.end(), more.begin(), more.end());
    return static_cast<std::uint32_t>(entries_.size());
  };
  heads_.push_back({append({}), append(step.cause), append(step.percept), step.outcome});
}

void Clip::Persist(Archive& archive, const Anatomy& anatomy) {
  int steps = size();
  archive.Value(steps, 0, kSteps);
  Entries cause;
  Entries percept;
  for (int index = 0; index < steps; ++index) {
    Step stored = archive.restoring() ? Step() : step(index);
    cause.assign(stored.cause.begin(), stored.cause.end());
    percept.assign(stored.percept.begin(), stored.percept.end());
    self_model::Persist(archive, cause, anatomy.actuators);
    self_model::Persist(archive, percept, anatomy.slots());
    stored.outcome.Persist(archive);
    if (archive.restoring()) Append({cause, percept, stored.outcome});
  }
}

void Clips::Append(const Step& step) {
  if (waiting_.empty() || waiting_.back().size() == Clip::kSteps) waiting_.emplace_back();
  if (waiting_.size() > kMostWaitingClips) waiting_.erase(waiting_.begin());
  waiting_.back().Append(step);
}

void Clips::Interrupt() {
  if (waiting_.empty()) return;
  if (waiting_.back().size() <= kLookBack) waiting_.pop_back();
  waiting_.emplace_back();
}

void Clips::Admit(Random& random) {
  if (waiting_.size() <= kWaitingClips) return;
  Keep(std::move(waiting_.front()), /*surely=*/false, random);
  waiting_.erase(waiting_.begin());
}

void Clips::AdmitAll(Random& random) {
  for (Clip& clip : waiting_) Keep(std::move(clip), /*surely=*/true, random);
  waiting_.clear();
}

void Clips::Keep(Clip clip, bool surely, Random& random) {
  if (clip.size() <= kLookBack) return;
  ++offered_;
  if (kept_.size() < kMostClips && entries_ < kMostEntries) {
    entries_ += clip.entries();
    kept_.push_back(std::move(clip));
    return;
  }
  const auto count = static_cast<int>(kept_.size());
  if (!surely && !random.Chance(count / static_cast<double>(offered_))) return;
  const int staying = std::min(kEarlyClips, count / 2);
  Clip& old = kept_[staying + random.Below(count - staying)];
  entries_ += clip.entries() - old.entries();
  old = std::move(clip);
}

void Clips::Persist(Archive& archive, const Anatomy& anatomy) {
  entries_ = 0;
  archive.List(kept_, kMostClips, [&](Clip& clip) {
    clip.Persist(archive, anatomy);
    archive.Require(clip.size() > kLookBack);
    entries_ += clip.entries();
  });
  archive.List(waiting_, kMostWaitingClips + 1,
               [&](Clip& clip) { clip.Persist(archive, anatomy); });
  archive.Value(offered_, std::ssize(kept_), limits::kTicks);
}

}  // namespace spikeloop::self_model
