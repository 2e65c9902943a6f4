#include "spikeloop/server/rpc/agent_stream.h"

#include <unistd.h>

#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_probes.h"
#include "spikeloop/proto/messages/convert_spikes.h"
#include "spikeloop/proto/rpc/status.h"
#include "spikeloop/proto/shm/packed_spikes.h"
#include "spikeloop/server/session/served_link.h"

namespace spikeloop {
namespace {

constexpr std::size_t kLargestResponse = 3 << 20;  ///< The view and the raster need the rest.

/// Whether the client can correct the error on the same stream.
bool IsInBand(const UserError& error) {
  return error.refusal() == Refusal::kInvalid || error.refusal() == Refusal::kOverLimit;
}

class Conversation {
 public:
  explicit Conversation(AgentStream& stream) : stream_(stream) {}

  void Run(Sessions& sessions) {
    if (!stream_.Read(&request_)) return;
    if (!request_.has_hello()) throw UserError("the first message must be hello");
    Greet(sessions, request_.hello());
    while (shared_ ? ServeMailbox() : ServeStream()) {
    }
  }

 private:
  void Greet(Sessions& sessions, const v1::Hello& hello) {
    link_ = sessions.Attach({hello.session(), hello.agent_id(), hello.server_id(),
                             hello.session_id(), hello.can_save(), hello.takes_requests()});
    wants_waits_ = hello.wants_waits();
    actions_.resize(link_->observation().replicas.size());

    v1::Welcome* welcome = reply_.mutable_welcome();
    welcome->set_server_id(link_->info().server_id);
    welcome->set_session_id(link_->info().session_id);
    welcome->set_seed(link_->info().seed);
    welcome->set_takes_notes(true);
    wire::WriteObservation(link_->observation(), &told_, welcome->mutable_observation());
    if (hello.wants_shared_memory()) mailbox_ = wire::Mailbox::Create();
    if (mailbox_) {
      v1::SharedMemoryOffer* offer = welcome->mutable_shared_memory();
      offer->set_pid(getpid());
      offer->set_fd(mailbox_->fd());
      offer->set_nonce(mailbox_->nonce());
    }
    stream_.Write(reply_);
  }

  // Each of these two answers one request, and returns whether the client is still there.

  bool ServeStream() {
    if (!stream_.Read(&request_)) return false;
    WithErrorsInBand([&] { AnswerRequest(); });
    return stream_.Write(reply_);
  }

  bool ServeMailbox() {
    while (!mailbox_->Receive(words_, Session::kPatience)) {
      if (stream_.IsCancelled()) return false;
    }
    if (words_.empty()) return ServeStream();

    bool plain_frame = false;
    try {
      wire::UnpackActions(words_, actions_, notes_);
      WithErrorsInBand([&] {
        const StepOutcome outcome = Step();
        plain_frame = outcome == StepOutcome::kFrame && told_.Covers(link_->observation());
        if (!plain_frame) WriteOutcome(outcome);
      });
    } catch (...) {
      mailbox_->Send({});  // Sends the client to the stream, for its status.
      throw;
    }
    if (!plain_frame) {
      mailbox_->Send({});
      return stream_.Write(reply_);
    }
    wire::PackObservation(link_->observation(), words_);
    mailbox_->Send(words_);
    return true;
  }

  template <class Work>
  void WithErrorsInBand(Work work) {
    try {
      work();
    } catch (const UserError& error) {
      if (!IsInBand(error)) throw;
      const grpc::Status status = wire::StatusOf(error);
      reply_.mutable_error()->set_code(status.error_code());
      reply_.mutable_error()->set_message(status.error_message());
    }
  }

  void AnswerRequest() {
    switch (request_.message_case()) {
      case v1::AgentMessage::kAction:
        CheckFrame("the action answers", request_.action().frame());
        wire::ReadActions(request_.action().actuators(), actions_);
        wire::ReadNotes(request_.action().notes(), notes_);
        WriteOutcome(Step());
        return;
      case v1::AgentMessage::kNotes:
        CheckFrame("the notes are about", request_.notes().frame());
        wire::ReadNotes(request_.notes().notes(), notes_);
        link_->SendNotes(notes_);
        reply_.mutable_done();
        return;
      case v1::AgentMessage::kAgentState:
        dynamic_cast<ServedLink&>(*link_).NoteProgress();
        if (wire::JoinChunk(request_.agent_state(), agent_state_))
          link_->SaveAgent(std::exchange(agent_state_, {}));
        reply_.mutable_done();
        return;
      case v1::AgentMessage::kUseSharedMemory:
        if (!mailbox_) throw UserError("no shared memory was offered");
        mailbox_->Withdraw();
        shared_ = true;
        reply_.mutable_done();
        return;
      case v1::AgentMessage::kResponse:
        if (request_.response().ByteSizeLong() > kLargestResponse)
          throw UserError(Refusal::kOverLimit, "a response may have {} bytes", kLargestResponse);
        link_->Respond(wire::Read(request_.response()));
        reply_.mutable_done();
        return;
      case v1::AgentMessage::kHello:
        throw UserError("hello comes once, at the start of the stream");
      case v1::AgentMessage::MESSAGE_NOT_SET:
        break;
    }
    throw UserError("the message is empty, or of a kind newer than this server");
  }

  void CheckFrame(std::string_view claim, std::int64_t frame) const {
    if (frame != link_->observation().frame) {
      throw UserError("{} frame {}, but the last frame sent was {}", claim, frame,
                      link_->observation().frame);
    }
  }

  StepOutcome Step() {
    for (Spikes& spikes : actions_) SortByTick(spikes);
    StepOutcome outcome = link_->TryStepWithNotes(actions_, notes_);
    while (outcome == StepOutcome::kWaiting && !wants_waits_ && !stream_.IsCancelled())
      outcome = link_->TryStep(actions_);
    return outcome;
  }

  void WriteOutcome(StepOutcome outcome) {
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

  AgentStream& stream_;
  std::unique_ptr<SessionLink> link_;
  bool wants_waits_ = false;
  wire::Told told_;
  std::unique_ptr<wire::Mailbox> mailbox_;
  bool shared_ = false;
  std::string agent_state_;

  // Reused from frame to frame.
  v1::AgentMessage request_;
  v1::ServerMessage reply_;
  wire::Words words_;
  std::vector<Spikes> actions_;
  std::vector<AgentNote> notes_;
};

}  // namespace

void ServeAgent(Sessions& sessions, AgentStream& stream) { Conversation(stream).Run(sessions); }

}  // namespace spikeloop
