// When a Session makes its next frame: at once, by the clock, or once its body's host has answered.
#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/server/session/session.h"

namespace spikeloop {
namespace {

using namespace std::chrono_literals;

/// How long an attaching agent waits for a host to make the session's first frame.
constexpr auto kPatienceOfWelcome = 30s;

}  // namespace

bool Session::MayAdvance() const {
  const bool being_saved = savers_ > 0 && agent_state_current_;
  return (!pace_.paused || steps_allowed_ > 0) && !being_saved &&
         std::none_of(recordings_.begin(), recordings_.end(),
                      [](const auto& recording) { return recording->HoldsSession(); });
}

bool Session::Advance(std::span<const Spikes> actions) {
  if (simulation_.has_due_events()) {
    simulation_.CheckActions(actions);
    simulation_.ApplyDueEvents();
  }
  if (!simulation_.body().hosted) {
    MakeFrame(actions, {});
    return true;
  }
  simulation_.CheckActions(actions);
  if (host_.answered()) {
    const HostExchange::Answer answer = host_.TakeAnswer();
    MakeFrame(answer.actions, answer.frames);
    return true;
  }
  if (!host_.asking() && host_frame_waiters_ == 0) {
    host_.Ask(simulation_, actions, [weak = weak_from_this()] {
      if (const std::shared_ptr<Session> session = weak.lock()) {
        const Lock lock(session->mutex_);
        session->changed_.notify_all();
      }
    });
  }
  return false;
}

void Session::MakeFrame(std::span<const Spikes> actions, std::span<const HostedFrame> hosted) {
  simulation_.Step(actions, hosted);
  ++revision_;
  last_actions_.assign(actions.begin(), actions.end());
  if (raster_ && !raster_->Add(simulation_, last_actions_[raster_->replica()])) raster_.reset();
  if (std::exchange(answered_, false)) {
    for (Spikes& spikes : next_actions_) spikes.clear();
  }
  std::erase_if(recordings_, [](const auto& recording) { return !recording->running(); });
  for (const auto& recording : recordings_)
    recording->Add(last_actions_, simulation_.observation(), hosted);
  if (steps_allowed_ > 0 && --steps_allowed_ == 0) changed_.notify_all();
}

void Session::MakeFirstFrame(Lock& lock) {
  const Clock::time_point deadline = Clock::now() + kPatienceOfWelcome;
  for (CheckRunning(); simulation_.observation().frame < 0 && !Advance(next_actions_);
       CheckRunning()) {
    const HostStatus status = host_.Status(simulation_);
    if (status > HostStatus::kStalled || Clock::now() > deadline) {
      throw Unavailable("session '{}' has no frame yet from the body {}: {}", name_,
                        simulation_.body().kind, Explain(std::max(status, HostStatus::kStalled)));
    }
    AwaitChange(lock, Clock::now() + kPatience);
  }
}

bool Session::AwaitChange(Lock& lock, Clock::time_point deadline) {
  const std::shared_ptr<Host> host = host_.HostToWork();
  if (!host) return changed_.wait_until(lock, deadline) == std::cv_status::no_timeout;
  lock.unlock();
  host->Work();
  lock.lock();
  return Clock::now() < deadline;
}

void Session::AwaitHostFrame(Lock& lock) {
  if (!host_.asking()) return;
  ++host_frame_waiters_;
  const Clock::time_point deadline = Clock::now() + Host::kStall;
  while (host_.asking() && !host_.answered() && host_.Status(simulation_) == HostStatus::kReady &&
         AwaitChange(lock, deadline)) {
  }
  --host_frame_waiters_;
  if (host_.answered() && MayAdvance()) Advance(next_actions_);
  changed_.notify_all();
}

void Session::KeepTime() {
  Lock lock(mutex_);
  Clock::time_point last = Clock::now();
  while (life_ == Life::kRunning) {
    if (pace_.real_time == 0 || !MayAdvance()) {
      changed_.wait_for(lock, kPatience);
      last = Clock::now();
      continue;
    }
    if (host_.asking()) {
      if (!Advance(next_actions_))
        AwaitChange(lock, Clock::now() + kPatience);
      else
        changed_.notify_all();
      continue;
    }
    const BodyDescription& body = simulation_.body();
    const auto period = std::chrono::duration_cast<Clock::duration>(
        std::chrono::duration<double>(body.frame_ticks * body.tick_seconds / pace_.real_time));
    if (Clock::now() < last + period) {
      changed_.wait_until(lock, last + period);
      continue;
    }
    // Short delays are made up for. After a long one, a burst of frames would help nobody.
    last = std::max(last + period, Clock::now() - kPatience);
    const bool missed = !answered_ && simulation_.observation().frame >= 0;
    if (!Advance(next_actions_) && !host_.asking()) {  // No host can take the step.
      changed_.wait_for(lock, kPatience);
      continue;
    }
    if (missed) ++missed_deadlines_;
    changed_.notify_all();
    // Lets others have the lock, even if the next frame is overdue.
    lock.unlock();
    std::this_thread::sleep_for(1us);
    lock.lock();
  }
}

}  // namespace spikeloop
