#pragma once

#include <functional>

#include "spikeloop/proto/messages/convert_spikes.h"
#include "spikeloop/server/session/sessions.h"

namespace spikeloop {

/// The server's side of one Attach call. Destroying it detaches the agent. An error that the agent
/// can correct becomes the reply. Any other is thrown, and the call is then over.
class AgentDialogue {
 public:
  /// `cancelled` says whether the agent has gone, which ends a wait on its behalf.
  AgentDialogue(Sessions& sessions, std::function<bool()> cancelled)
      : sessions_(sessions), cancelled_(std::move(cancelled)) {}

  /// Returns reply().
  v1::ServerMessage& Answer(const v1::AgentMessage& request);

  /// Steps with actions() and notes(), which saves the work of messages. Returns true if the result
  /// is a plain frame: observation(), with the same body and agent settings as before. Otherwise
  /// the result is reply(). The agent must have been greeted.
  bool StepPlainly();
  /// Moves that plain frame into `to`, which must have as many replicas.
  void HandOverFrame(Observation& to);
  std::vector<Spikes>& actions() { return actions_; }
  std::vector<AgentNote>& notes() { return notes_; }

  bool greeted() const { return link_ != nullptr; }
  const Observation& observation() const { return link_->observation(); }
  v1::ServerMessage& reply() { return reply_; }

 private:
  void Greet(const v1::Hello& hello);
  void AnswerRequest(const v1::AgentMessage& request);
  void CheckFrame(std::string_view claim, std::int64_t frame) const;
  StepOutcome Step();
  void WriteOutcome(StepOutcome outcome);
  template <class Work>
  void WithErrorsInBand(Work work);

  Sessions& sessions_;
  const std::function<bool()> cancelled_;
  std::unique_ptr<SessionLink> link_;
  bool wants_waits_ = false;
  wire::Told told_;
  std::string agent_state_;

  // Reused from frame to frame.
  v1::ServerMessage reply_;
  std::vector<Spikes> actions_;
  std::vector<AgentNote> notes_;
};

}  // namespace spikeloop
