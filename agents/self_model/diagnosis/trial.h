// Tests explanations against the frames of a probe.
#pragma once

#include "spikeloop/agents/self_model/inference/tracker.h"

namespace spikeloop::self_model {

/// One explanation, and how well it predicted the frames.
struct Trial {
  const BodyModel* model = nullptr;
  Explanation explanation;
  std::vector<float> surprisals;  ///< For each frame. A delay or a clear defeat leaves fewer.
  double misfit = 0;              ///< The mean of Score::misfit, over the frames within episodes.
};

/// [nats] Returns how much less surprised `trial` was than `rival`, over the frames of both.
double GainOver(const Trial& trial, const Trial& rival);

class Court {
 public:
  /// The trials use the log's frames from the number `first` on.
  Court(const FrameLog& log, std::int64_t first, const Random& random)
      : log_(log), first_(first), random_(random) {}

  int frames() const { return static_cast<int>(log_.end() - first_); }
  /// Whether the trials so far have used up the work that one diagnosis may take.
  bool exhausted() const;

  /// Runs a trial. It stops early once it has fallen far behind `rival`.
  Trial Try(const BodyModel& model, Explanation explanation, const Trial* rival = nullptr);
  /// Runs a slower trial, whose particles also guess at what the sensors sent. It can be compared
  /// only with another of its kind.
  Trial TryThoroughly(const BodyModel& model, Explanation explanation);

 private:
  Trial Run(const BodyModel& model, Explanation explanation, const Trial* rival, bool thorough);

  const FrameLog& log_;
  std::int64_t first_;
  Random random_;  ///< Every trial draws the same numbers, so that chance favours none.
  double work_ = 0;
};

/// Whether `trial` gains more over `rival` than this many standard errors.
bool Leads(const Trial& trial, const Trial& rival, double errors);
/// Whether it leads beyond doubt, and by more than the model's own errors could account for.
bool Beats(const Trial& trial, const Trial& rival);

}  // namespace spikeloop::self_model
