#include "spikeloop/agents/rules/rehearsal/frame_store.h"

#include <array>
#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::rehearsal {
namespace {

constexpr float kFirstPriority = 4;
/// It is added to a run's mean priority, so that every run can be drawn.
constexpr float kBasePriority = 0.05F;
/// Trim drops this part of the frames at once, because it has to move all the others.
constexpr int kTrimmedPart = 16;

}  // namespace

std::size_t FrameStore::bytes() const {
  return std::span(starts_).size_bytes() + std::span(sensations_).size_bytes() +
         std::span(options_).size_bytes() + std::span(outcomes_).size_bytes() +
         std::span(priorities_).size_bytes();
}

void FrameStore::Open(const Moment& moment) {
  sensations_.insert(sensations_.end(), moment.sensations.begin(), moment.sensations.end());
  starts_.push_back(static_cast<std::uint32_t>(sensations_.size()));
  options_.insert(options_.end(), moment.options.begin(), moment.options.end());
  outcomes_.emplace_back();
  priorities_.push_back(kFirstPriority);
  open_ = true;
}

void FrameStore::Close(const Outcome& outcome) {
  outcomes_.back() = outcome;
  open_ = false;
}

void FrameStore::DropNewest(int frames) {
  const auto kept = static_cast<std::size_t>(std::max(size() - frames, 0));
  if (frames > 0) open_ = kept > 0;
  starts_.resize(kept + 1);
  sensations_.resize(starts_.back());
  options_.resize(kept * choices_);
  outcomes_.resize(kept);
  priorities_.resize(kept);
  Interrupt();
}

void FrameStore::Trim(int most_frames, std::size_t most_bytes, int fewest) {
  while (size() > fewest && (size() > most_frames || bytes() > most_bytes)) {
    const int dropped = std::min(1 + size() / kTrimmedPart, size() - fewest);
    const std::uint32_t start = starts_[dropped];
    const auto drop = [](auto& items, std::ptrdiff_t count) {
      items.erase(items.begin(), items.begin() + count);
    };
    drop(sensations_, start);
    drop(starts_, dropped);
    for (std::uint32_t& later : starts_) later -= start;
    drop(options_, std::ptrdiff_t{dropped} * choices_);
    drop(outcomes_, dropped);
    drop(priorities_, dropped);
  }
}

// Square roots are the only powers here, because they round alike on every machine.
FrameStore::Run FrameStore::Draw(int length, int candidates, Random& random) const {
  const int last = size() - 1 - length;
  // The loops are apart, so that no candidate waits for the memory or the roots of the one before.
  std::array<int, kMostCandidates> firsts;
  for (int& first : std::span(firsts).first(candidates)) {
    // A run that would reach past either end is moved inside, so the ends are drawn no less often.
    const double u = random.Uniform();
    const auto age = static_cast<int>(u * std::sqrt(u) * (size() + length - 2));
    first = std::clamp(size() - 2 - age, 0, last);
  }
  std::array<float, kMostCandidates> appeals{};
  for (int frame = 0; frame < length; ++frame) {
    for (int i = 0; i < candidates; ++i) appeals[i] += priorities_[firsts[i] + frame];
  }
  float total = 0;
  for (float& appeal : std::span(appeals).first(candidates)) {
    const float root = std::sqrt(appeal * (1 / static_cast<float>(length)) + kBasePriority);
    appeal = root * std::sqrt(root);
    total += appeal;
  }

  auto rest = static_cast<float>(random.Uniform()) * total;
  int chosen = 0;
  while (chosen + 1 < candidates && (rest -= appeals[chosen]) >= 0) ++chosen;
  return {firsts[chosen],
          std::sqrt(std::sqrt(total / static_cast<float>(candidates) / appeals[chosen]))};
}

void FrameStore::Persist(Archive& archive, std::span<const Choice> choices, int synapses) {
  choices_ = static_cast<int>(choices.size());
  archive.List(sensations_, limits::kCheckpointBytes, [&](Sensation& sensation) {
    sensation.Persist(archive);
    archive.Require(sensation.synapse() < synapses && sensation.rate() > 0);
  });
  std::size_t place = 0;
  archive.List(options_, choices.empty() ? 0 : limits::kCheckpointBytes, [&](Option& option) {
    archive.Value(option);
    archive.Require(option < choices[place++ % choices.size()].options);
  });
  archive.List(outcomes_, limits::kCheckpointBytes, [&](Outcome& outcome) {
    auto end = static_cast<std::uint8_t>(outcome.end);
    archive.Value(outcome.reward, -Outcome::kLargestReward, Outcome::kLargestReward);
    archive.Value(end, 0, static_cast<std::uint8_t>(EpisodeEnd::kTruncated));
    archive.Value(outcome.seen);
    outcome.end = static_cast<EpisodeEnd>(end);
  });
  archive.Require(options_.size() == outcomes_.size() * choices.size());

  priorities_.resize(size());
  starts_.resize(size() + 1);
  for (int frame = 0; frame < size(); ++frame) {
    archive.Value(priorities_[frame], 0, kHighestPriority);
    archive.Value(starts_[frame + 1], starts_[frame], starts_[frame] + limits::kChannels);
  }
  archive.Value(open_);
  archive.Require(starts_.back() == sensations_.size() && (size() > 0 || !open_));
}

}  // namespace spikeloop::rehearsal
