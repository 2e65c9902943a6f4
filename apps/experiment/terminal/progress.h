// Progress reports, on standard error.
#pragma once

#include <chrono>
#include <string>

#include "spikeloop/core/session/history.h"
#include "spikeloop/core/session/session_types.h"

namespace spikeloop {

/// "tick 4,000,000  healthy  score 0.58". For a body that has a return, that replaces the score,
/// and is taken from `history`.
std::string DescribeState(const SessionInfo& session, const History& history = {});

/// Shows a run's progress. On a terminal it redraws one line. In a pipe it prints a new line for
/// each phase, and every few seconds.
class Progress {
 public:
  Progress(Ticks start, Ticks end);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void Show(const SessionInfo& session, const History& history = {});

 private:
  using Clock = std::chrono::steady_clock;

  const bool on_terminal_;
  const Ticks end_;
  Ticks last_tick_;
  Clock::time_point last_time_ = Clock::now();
  Clock::time_point last_line_;
  std::string last_phase_;
  double ticks_per_second_ = 0;  ///< A recent average, since a swap may change the speed tenfold.
};

}  // namespace spikeloop
