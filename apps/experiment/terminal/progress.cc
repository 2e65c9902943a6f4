#include "spikeloop/experiment/terminal/progress.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "spikeloop/core/session/gymnasium_task.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/report/curve.h"

namespace spikeloop {
namespace {

constexpr std::string_view kEraseLine = "\r\x1b[K";
constexpr std::chrono::seconds kLineInterval(5);
constexpr int kBarWidth = 16;

std::string FormatDuration(double seconds) {
  const std::int64_t whole = std::llround(std::min(seconds, 1e9));
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 ? size.ws_col : 80;
}

std::string DescribeSuccess(const SessionInfo& session, const History& history) {
  if (history.phases.empty() ||
      FindNamed(session.body.metrics, gymnasium::kReturnMetric) == nullptr)
    return session.score ? fmt::format("  score {:.2f}", *session.score) : "";
  const Phase& phase = history.phases.back();
  const std::optional<std::size_t> metric = ReturnMetricOf(phase);
  if (!metric || phase.name != session.phase) return "";
  const std::optional<double> value = phase.FinalMetric(*metric);
  return value ? fmt::format("  return {:.4g}", *value) : "";
}

}  // namespace

std::string DescribeState(const SessionInfo& session, const History& history) {
  std::string pause = session.pace.paused ? "  (paused)" : "";
  if (session.host_status > HostStatus::kReady)
    pause = fmt::format("  (paused: {})", Explain(session.host_status));
  return fmt::format("tick {}  {}{}{}", FormatCount(session.tick), Printable(session.phase),
                     DescribeSuccess(session, history), pause);
}

Progress::Progress(Ticks start, Ticks end)
    : on_terminal_(isatty(STDERR_FILENO) == 1), end_(end), last_tick_(start) {}

Progress::~Progress() {
  if (on_terminal_) std::cerr << kEraseLine;
}

void Progress::Show(const SessionInfo& session, const History& history) {
  const Clock::time_point now = Clock::now();
  const double rate = static_cast<double>(session.tick - std::exchange(last_tick_, session.tick)) /
                      std::chrono::duration<double>(now - std::exchange(last_time_, now)).count();
  const bool new_phase = std::exchange(last_phase_, session.phase) != session.phase;
  const bool new_pace = new_phase || rate < ticks_per_second_ / 3;
  ticks_per_second_ = new_pace ? rate : std::lerp(ticks_per_second_, rate, 0.1);

  const Ticks tick = std::min(session.tick, end_);
  const double share = static_cast<double>(tick) / static_cast<double>(end_);
  const std::string left =
      ticks_per_second_ > 0 ? FormatDuration(static_cast<double>(end_ - tick) / ticks_per_second_)
                            : "?";
  const std::string line = fmt::format("{:3}%  {} left  {}", static_cast<int>(100 * share), left,
                                       DescribeState(session, history));
  if (on_terminal_) {
    const std::string bar =
        fmt::format("[{:<{}}] ", std::string(static_cast<int>(share * kBarWidth), '#'), kBarWidth);
    std::cerr << std::string(kEraseLine) + (bar + line).substr(0, TerminalWidth() - 1);
  } else if (new_phase || now - last_line_ >= kLineInterval) {
    last_line_ = now;
    std::cerr << line + "\n";
  }
}

}  // namespace spikeloop
