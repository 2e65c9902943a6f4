// Tests explanations against the frames of a probe.
#pragma once

#include "spikeloop/agents/self_model/inference/tracker.h"

namespace spikeloop::self_model {

/// One explanation, and how well it predicted the frames.
struct Trial {
  const BodyModel* model = nullptr;
  Explanation explanation;
  std::vector<float> surprisals;          ///< For each frame, in the order of arrival.
  bool abandoned = false;                 ///< Whether it was stopped early, which leaves fewer.
  std::span<const std::uint8_t> repeats;  ///< Whether each frame is just like an earlier one.
  double sharpness = 1;    ///< The factor that `surprisals` have and the misfits lack.
  double late_misfit = 0;  ///< The same as the next, over only the second half of the frames.
  double misfit = 0;       ///< The mean of Score::misfit, over the frames within episodes.
};

/// [nats] Returns how much less surprised `trial` was than `rival`, over the frames of both.
double GainOver(const Trial& trial, const Trial& rival);

class Court {
 public:
  /// The trials use the log's frames from the number `first` on. See Census for `sharpness`.
  Court(const FrameLog& log, std::int64_t first, double sharpness, const Tuning& tuning,
        const Random& random);

  int frames() const { return static_cast<int>(log_.end() - first_); }
  /// Whether one of the frames has a reward, or the frame of the alarm.
  bool rewarded() const { return rewarded_; }
  /// Whether the trials so far have used up the work that one diagnosis may take.
  bool exhausted() const;

  /// Runs a trial. It stops early once it has fallen far behind `rival`.
  Trial Try(const BodyModel& model, Explanation explanation, const Trial* rival = nullptr);
  /// Runs a slower trial, whose particles also guess at what the sensors sent. It can be compared
  /// only with another of its kind.
  Trial TryThoroughly(const BodyModel& model, Explanation explanation);
  /// Runs a trial in which a copy of the model learns from each frame after it has predicted it.
  /// Only the second half of the frames counts, and only against another trial of this kind.
  Trial TryWhileLearning(const BodyModel& model, Explanation explanation);

 private:
  /// Returns a tracker that will have kLookBack frames to follow before the first of the probe.
  Tracker TrackerFor(const BodyModel& model, const Explanation& explanation, int particles,
                     bool draws_percepts) const;
  Trial Run(const BodyModel& model, Explanation explanation, const Trial* rival, bool thorough);

  const FrameLog& log_;
  std::int64_t first_;
  double sharpness_;
  const Tuning& tuning_;
  Random random_;  ///< Every trial draws the same numbers, so that chance favours none.
  std::vector<std::uint8_t> repeats_;
  bool rewarded_ = false;
  double work_ = 0;
};

/// [standard errors] A lead of this size is clear.
constexpr double kClearLead = 2;

/// Whether `trial` gains more over `rival` than this many standard errors. A frame that is just
/// like an earlier one does not count, because the model would repeat any mistake that it made
/// there.
bool Leads(const Trial& trial, const Trial& rival, double errors);
/// Whether it leads beyond doubt, and by more than the model's own errors could account for.
bool Beats(const Trial& trial, const Trial& rival);

}  // namespace spikeloop::self_model
