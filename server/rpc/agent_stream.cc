#include "spikeloop/server/rpc/agent_stream.h"

#include <unistd.h>

#include "spikeloop/proto/shm/packed_spikes.h"
#include "spikeloop/server/calls/agent_dialogue.h"

namespace spikeloop {
namespace {

/// Carries the messages of an AgentDialogue over the stream, and through shared memory.
class Conversation {
 public:
  Conversation(Sessions& sessions, AgentStream& stream)
      : stream_(stream), dialogue_(sessions, [&stream] { return stream.IsCancelled(); }) {}

  void Run() {
    while (shared_ ? ServeMailbox() : ServeStream()) {
    }
  }

 private:
  // Each of these two answers one request, and returns whether the client is still there.

  bool ServeStream() {
    if (!stream_.Read(&request_)) return false;
    v1::ServerMessage& reply = dialogue_.reply();
    if (mailbox_ && request_.has_use_shared_memory()) {
      mailbox_->Withdraw();
      shared_ = true;
      reply.mutable_done();
    } else if (dialogue_.Answer(request_).has_welcome() && request_.hello().wants_shared_memory()) {
      OfferMailbox(reply.mutable_welcome());
    }
    return stream_.Write(reply);
  }

  bool ServeMailbox() {
    while (!mailbox_->Receive(words_, Session::kPatience)) {
      if (stream_.IsCancelled()) return false;
    }
    if (words_.empty()) return ServeStream();

    bool plain_frame = false;
    try {
      wire::UnpackActions(words_, dialogue_.actions(), dialogue_.notes());
      plain_frame = dialogue_.StepPlainly();
    } catch (...) {
      mailbox_->Send({});  // Sends the client to the stream, for its status.
      throw;
    }
    if (!plain_frame) {
      mailbox_->Send({});
      return stream_.Write(dialogue_.reply());
    }
    wire::PackObservation(dialogue_.observation(), words_);
    mailbox_->Send(words_);
    return true;
  }

  void OfferMailbox(v1::Welcome* welcome) {
    mailbox_ = wire::Mailbox::Create();
    if (!mailbox_) return;
    v1::SharedMemoryOffer* offer = welcome->mutable_shared_memory();
    offer->set_pid(getpid());
    offer->set_fd(mailbox_->fd());
    offer->set_nonce(mailbox_->nonce());
  }

  AgentStream& stream_;
  AgentDialogue dialogue_;
  std::unique_ptr<wire::Mailbox> mailbox_;
  bool shared_ = false;

  // Reused from frame to frame.
  v1::AgentMessage request_;
  wire::Words words_;
};

}  // namespace

void ServeAgent(Sessions& sessions, AgentStream& stream) { Conversation(sessions, stream).Run(); }

}  // namespace spikeloop
