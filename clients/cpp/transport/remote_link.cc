#include "spikeloop/client/transport/remote_link.h"

#include "spikeloop/client/transport/polled_stream.h"
#include "spikeloop/client/transport/pulse.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_probes.h"
#include "spikeloop/proto/messages/convert_spikes.h"
#include "spikeloop/proto/rpc/status.h"
#include "spikeloop/proto/shm/packed_spikes.h"

namespace spikeloop {
namespace {

constexpr std::chrono::milliseconds kLivenessInterval(100);
constexpr std::chrono::seconds kListenerLingers(1);

class RemoteLink final : public SessionLink {
 public:
  RemoteLink(const ClientOptions& client, const AttachOptions& options, SessionTransport transport)
      : connection_(client), stream_(connection_) {
    v1::Hello* hello = request_.mutable_hello();
    hello->set_session(Utf8(options.session));
    hello->set_agent_id(Utf8(options.agent_id));
    hello->set_server_id(options.server_id);
    hello->set_session_id(options.session_id);
    hello->set_can_save(options.can_save);
    hello->set_takes_requests(options.takes_requests);
    hello->set_wants_waits(true);
    hello->set_wants_shared_memory(transport != SessionTransport::kGrpc);
    Exchange();
    const v1::Welcome& welcome = reply_.welcome();
    info_ = {welcome.server_id(), welcome.session_id(), welcome.seed()};
    takes_notes_ = welcome.takes_notes();
    wire::ReadObservation(welcome.observation(), observation_);
    if (welcome.has_shared_memory()) Share(welcome.shared_memory());
    if (transport == SessionTransport::kShm && !mailbox_) {
      throw UserError(
          "cannot share memory with the server at {}: it must run on this host, as this user; "
          "use --transport grpc",
          connection_.address().Text());
    }
  }

  /// Waits for the server to let go, so that the next agent finds the session free.
  ~RemoteLink() override {
    if (status_) return;
    if (mailbox_) mailbox_->Send({});
    stream_.Close();
    stream_.Finish();
  }

  const SessionLinkInfo& info() const override { return info_; }
  const Observation& observation() const override { return observation_; }

  StepOutcome TryStep(std::span<const Spikes> actions) override {
    return TryStepWithNotes(actions, {});
  }

  StepOutcome TryStepWithNotes(std::span<const Spikes> actions,
                               std::span<const AgentNote> notes) override {
    if (status_) Fail();
    notes = Sendable(notes);
    // Neither encoding could tell the server of these two mistakes.
    if (actions.size() != observation_.replicas.size()) {
      throw UserError("the action is for {} replicas, and the session has {}", actions.size(),
                      observation_.replicas.size());
    }
    std::size_t total = 0;
    for (const Spikes& spikes : actions) total += spikes.size();
    if (total > limits::kSpikesPerFrame) {
      throw UserError(Refusal::kOverLimit, "the action has {} spikes, and the limit is {}", total,
                      limits::kSpikesPerFrame);
    }

    if (mailbox_ && wire::PackActions(actions, notes, words_)) {
      if (ExchangeShared()) {
        wire::UnpackObservation(words_, observation_);
        return StepOutcome::kFrame;
      }
      ReadReply();
    } else {
      request_.mutable_action()->set_frame(observation_.frame);
      wire::WriteActions(actions, request_.mutable_action()->mutable_actuators());
      request_.mutable_action()->clear_notes();
      wire::WriteAll(notes, request_.mutable_action()->mutable_notes());
      Exchange();
    }
    if (reply_.has_wait()) return StepOutcome::kWaiting;
    if (reply_.has_save_request()) return StepOutcome::kSaveAgent;
    if (reply_.has_request()) {
      asked_ = wire::Read(reply_.request());
      return StepOutcome::kRequest;
    }
    wire::ReadObservation(reply_.observation(), observation_);
    return StepOutcome::kFrame;
  }

  void SendNotes(std::span<const AgentNote> notes) override {
    if (Sendable(notes).empty()) return;
    request_.Clear();
    request_.mutable_notes()->set_frame(observation_.frame);
    wire::WriteAll(notes, request_.mutable_notes()->mutable_notes());
    Exchange();
  }

  void SaveAgent(std::string_view state) override {
    wire::Chunker chunker;
    do {
      chunker.Take(state, request_.mutable_agent_state());
      Exchange();
    } while (!state.empty());
  }

  const AgentRequest& request() const override { return asked_; }

  void Respond(const AgentResponse& response) override {
    request_.Clear();
    wire::Write(response, request_.mutable_response());
    Exchange();
  }

 private:
  /// Checks the notes here, because neither encoding could carry every mistake to the server.
  /// Returns none if the server is too old for them.
  std::span<const AgentNote> Sendable(std::span<const AgentNote> notes) const {
    if (notes.empty()) return {};
    CheckNotes(notes, static_cast<int>(observation_.replicas.size()), observation_.tick);
    return takes_notes_ ? notes : std::span<const AgentNote>();
  }

  void Share(const v1::SharedMemoryOffer& offer) {
    std::unique_ptr<wire::Mailbox> mailbox =
        wire::Mailbox::Open(offer.pid(), offer.fd(), offer.nonce());
    if (!mailbox) return;
    request_.mutable_use_shared_memory();
    Exchange();
    mailbox_ = std::move(mailbox);
  }

  /// Returns whether the reply is in `words_`. If not, the stream has it, or says what went wrong.
  bool ExchangeShared() {
    mailbox_->Send(words_);
    while (!mailbox_->Receive(words_, kLivenessInterval)) {
      if (connection_.IsUp()) continue;
      stream_.Cancel();
      Fail();
    }
    return !words_.empty();
  }

  void Exchange() {
    if (status_) Fail();
    ListenIfLarge();
    if (mailbox_) mailbox_->Send({});
    if (!stream_.Write(request_)) Fail();
    ReadReply();
  }

  /// The listener stays for a while, as the next messages may be large too. It does not stay for
  /// good, because its thread makes small ones slower.
  void ListenIfLarge() {
    // Whoever shares memory is on this machine.
    if (!mailbox_ && request_.ByteSizeLong() > kLargeMessage) {
      if (!listener_) listener_.emplace(connection_);
      last_large_ = std::chrono::steady_clock::now();
    } else if (listener_ && std::chrono::steady_clock::now() > last_large_ + kListenerLingers) {
      listener_.reset();
    }
  }

  void ReadReply() {
    const Connection::Waiting waiting(connection_);
    if (!stream_.Read(&reply_)) Fail();
    if (reply_.has_error()) {
      wire::Throw({static_cast<grpc::StatusCode>(reply_.error().code()), reply_.error().message()});
    }
  }

  /// Throws why the stream has ended.
  [[noreturn]] void Fail() {
    if (!status_) status_ = stream_.Finish();
    if (info_.server_id.empty() || !wire::IsConnectionTrouble(*status_))
      connection_.Check(*status_);
    throw Unavailable("lost the server at {}", connection_.address().Text());
  }

  Connection connection_;
  PolledStream stream_;
  std::optional<PulseListener> listener_;
  std::chrono::steady_clock::time_point last_large_;
  std::optional<grpc::Status> status_;  ///< Once the stream has ended.
  std::unique_ptr<wire::Mailbox> mailbox_;
  SessionLinkInfo info_;
  bool takes_notes_ = false;
  Observation observation_;
  AgentRequest asked_;

  // Reused from frame to frame.
  v1::AgentMessage request_;
  v1::ServerMessage reply_;
  wire::Words words_;
};

}  // namespace

std::unique_ptr<SessionLink> OpenRemoteLink(const ClientOptions& client,
                                            const AttachOptions& options,
                                            SessionTransport transport) {
  return std::make_unique<RemoteLink>(client, options, transport);
}

}  // namespace spikeloop
