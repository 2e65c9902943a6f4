// The steps from which a Predictor learns. They are kept in clips of consecutive steps.
#pragma once

#include "spikeloop/agents/self_model/model/step.h"
#include "spikeloop/core/random.h"

namespace spikeloop::self_model {

class Clip {
 public:
  static constexpr int kSteps = 40;

  int size() const { return static_cast<int>(heads_.size()); }
  std::size_t entries() const { return entries_.size(); }
  Step step(int index) const;
  /// Returns the steps before that one, as far as the clip has them.
  Past PastOf(int index) const;

  void Append(const Step& step);
  void Persist(Archive& archive, const Anatomy& anatomy);

 private:
  struct Head {
    std::uint32_t cause = 0;  ///< Where the step's cause starts among the entries.
    std::uint32_t percept = 0;
    std::uint32_t end = 0;
    Outcome outcome;
  };

  std::vector<Head> heads_;
  Entries entries_;
};

/// Holds a bounded number of clips. The first ones stay for good, because the random actions of a
/// young agent show best what each actuator does. The others are an even sample of all later ones.
class Clips {
 public:
  static constexpr int kEarlyClips = 100;

  std::span<const Clip> kept() const { return kept_; }
  /// The kept clips that came first.
  std::span<const Clip> early() const {
    return kept().first(std::min<std::size_t>(kept_.size(), kEarlyClips));
  }

  /// Appends a step. It then waits for a while, in case the body turns out to have changed.
  void Append(const Step& step);
  /// Says that the next step will not follow from the last.
  void Interrupt();
  /// Keeps the clips that have waited long enough, or an even share of them if there is no room.
  void Admit(Random& random);
  /// Keeps every waiting clip now, in place of others if there is no room.
  void AdmitAll(Random& random);
  void DropWaiting() { waiting_.clear(); }

  void Persist(Archive& archive, const Anatomy& anatomy);

 private:
  void Keep(Clip clip, bool surely, Random& random);

  std::vector<Clip> kept_;
  std::vector<Clip> waiting_;  ///< Oldest first. The last one is still growing.
  std::int64_t offered_ = 0;   ///< How many clips have stopped waiting.
  std::size_t entries_ = 0;    ///< In the kept clips.
};

}  // namespace spikeloop::self_model
