#include "spikeloop/server/calls/agent_dialogue.h"

#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_errors.h"
#include "spikeloop/proto/messages/convert_probes.h"
#include "spikeloop/server/session/served_link.h"

namespace spikeloop {
namespace {

constexpr std::size_t kLargestResponse = 3 << 20;  ///< The view and the raster need the rest.

/// Whether the client can correct the error on the same stream.
bool IsInBand(const UserError& error) {
  return error.refusal() == Refusal::kInvalid || error.refusal() == Refusal::kOverLimit;
}

ServedLink& Served(SessionLink& link) { return dynamic_cast<ServedLink&>(link); }

}  // namespace

template <class Work>
void AgentDialogue::WithErrorsInBand(Work work) {
  try {
    work();
  } catch (const UserError& error) {
    if (!IsInBand(error)) throw;
    wire::WriteError(error, reply_.mutable_error());
  }
}

v1::ServerMessage& AgentDialogue::Answer(const v1::AgentMessage& request) {
  if (greeted()) {
    WithErrorsInBand([&] { AnswerRequest(request); });
  } else if (request.has_hello()) {
    Greet(request.hello());
  } else {
    throw UserError("the first message must be hello");
  }
  return reply_;
}

bool AgentDialogue::StepPlainly() {
  bool plain_frame = false;
  WithErrorsInBand([&] {
    const StepOutcome outcome = Step();
    plain_frame = outcome == StepOutcome::kFrame && told_.Covers(link_->observation());
    if (!plain_frame) WriteOutcome(outcome);
  });
  return plain_frame;
}

void AgentDialogue::HandOverFrame(Observation& to) {
  to.frame = observation().frame;
  to.tick = observation().tick;
  Served(*link_).SwapFrames(to.replicas);
}

void AgentDialogue::Greet(const v1::Hello& hello) {
  link_ = sessions_.Attach({hello.session(), hello.agent_id(), hello.server_id(),
                            hello.session_id(), hello.can_save(), hello.takes_requests()});
  wants_waits_ = hello.wants_waits();
  actions_.resize(link_->observation().replicas.size());

  v1::Welcome* welcome = reply_.mutable_welcome();
  welcome->set_server_id(link_->info().server_id);
  welcome->set_session_id(link_->info().session_id);
  welcome->set_seed(link_->info().seed);
  welcome->set_takes_notes(true);
  wire::WriteObservation(link_->observation(), &told_, welcome->mutable_observation());
}

void AgentDialogue::AnswerRequest(const v1::AgentMessage& request) {
  switch (request.message_case()) {
    case v1::AgentMessage::kAction:
      CheckFrame("the action answers", request.action().frame());
      wire::ReadActions(request.action().actuators(), actions_);
      wire::ReadNotes(request.action().notes(), notes_);
      WriteOutcome(Step());
      return;
    case v1::AgentMessage::kNotes:
      CheckFrame("the notes are about", request.notes().frame());
      wire::ReadNotes(request.notes().notes(), notes_);
      link_->SendNotes(notes_);
      reply_.mutable_done();
      return;
    case v1::AgentMessage::kAgentState:
      Served(*link_).NoteProgress();
      if (wire::JoinChunk(request.agent_state(), agent_state_))
        link_->SaveAgent(std::exchange(agent_state_, {}));
      reply_.mutable_done();
      return;
    case v1::AgentMessage::kUseSharedMemory:  // A transport that has offered it answers this.
      throw UserError("no shared memory was offered");
    case v1::AgentMessage::kResponse:
      if (request.response().ByteSizeLong() > kLargestResponse)
        throw UserError(Refusal::kOverLimit, "a response may have {} bytes", kLargestResponse);
      link_->Respond(wire::Read(request.response()));
      reply_.mutable_done();
      return;
    case v1::AgentMessage::kHello:
      throw UserError("hello comes once, at the start of the stream");
    case v1::AgentMessage::MESSAGE_NOT_SET:
      break;
  }
  throw UserError("the message is empty, or of a kind newer than this server");
}

void AgentDialogue::CheckFrame(std::string_view claim, std::int64_t frame) const {
  if (frame != link_->observation().frame) {
    throw UserError("{} frame {}, but the last frame sent was {}", claim, frame,
                    link_->observation().frame);
  }
}

StepOutcome AgentDialogue::Step() {
  for (Spikes& spikes : actions_) SortByTick(spikes);
  StepOutcome outcome = link_->TryStepWithNotes(actions_, notes_);
  while (outcome == StepOutcome::kWaiting && !wants_waits_ && !cancelled_())
    outcome = link_->TryStep(actions_);
  return outcome;
}

void AgentDialogue::WriteOutcome(StepOutcome outcome) {
  switch (outcome) {
    case StepOutcome::kFrame:
      wire::WriteObservation(link_->observation(), &told_, reply_.mutable_observation());
      break;
    case StepOutcome::kWaiting:
      reply_.mutable_wait();
      break;
    case StepOutcome::kSaveAgent:
      reply_.mutable_save_request();
      break;
    case StepOutcome::kRequest:
      reply_.Clear();
      wire::Write(link_->request(), reply_.mutable_request());
      break;
  }
}

}  // namespace spikeloop
