// Session's private types, which its several source files share.
#pragma once

#include <atomic>

#include "spikeloop/server/session/served_link.h"
#include "spikeloop/server/session/session.h"

namespace spikeloop {

/// A request on its way to the agent and back.
struct Session::PendingRequest {
  AgentRequest request;
  /// Runs under the session's lock when the agent accepts, so the session is still at the frame
  /// that the agent saw. It runs even if the asker has given up, so it must own everything that it
  /// touches.
  std::function<void(AgentReport report)> conclude;
  /// If this is set, it returns how long ago the agent last showed progress on the request.
  std::function<Clock::duration()> idle;
  bool done = false;
  std::optional<UserError> refusal;
};

class Session::Attachment final : public ServedLink {
 public:
  Attachment(std::shared_ptr<Session> session, AttachOptions given, SessionLinkInfo info)
      : options(std::move(given)), session_(std::move(session)), info_(std::move(info)) {}
  ~Attachment() override { session_->Detach(*this); }

  const SessionLinkInfo& info() const override { return info_; }
  const Observation& observation() const override { return seen; }
  StepOutcome TryStep(std::span<const Spikes> actions) override {
    return session_->Step(*this, actions, {});
  }
  StepOutcome TryStepWithNotes(std::span<const Spikes> actions,
                               std::span<const AgentNote> notes) override {
    return session_->Step(*this, actions, notes);
  }
  void SendNotes(std::span<const AgentNote> notes) override { session_->TakeNotes(*this, notes); }
  void SaveAgent(std::string_view state) override {
    session_->KeepAgentState(*this, std::string(state));
  }
  const AgentRequest& request() const override {
    if (!pending) throw UserError("there is no request");
    return pending->request;
  }
  void Respond(const AgentResponse& response) override { session_->TakeResponse(*this, response); }
  void NoteProgress() override { progress_ = Clock::now(); }
  void SwapFrames(std::vector<Frame>& frames) override { seen.replicas.swap(frames); }

  void CheckNoRequest() const {
    if (pending) throw UserError("respond to the request before the next action");
  }
  /// Returns the time since the last piece of the agent's state arrived.
  Clock::duration IdleTime() const { return Clock::now() - progress_.load(); }

  const AttachOptions options;
  Observation seen;  ///< A copy, so that the agent can read it without the lock.
  std::shared_ptr<PendingRequest> pending;  ///< The request that the agent has yet to respond to.

 private:
  std::shared_ptr<Session> session_;
  SessionLinkInfo info_;
  std::atomic<Clock::time_point> progress_ = Clock::time_point();
};

}  // namespace spikeloop
