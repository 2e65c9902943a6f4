#include "spikeloop/client/connection.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include "spikeloop/core/error.h"
#include "spikeloop/core/text.h"
#include "spikeloop/proto/grpc_runtime.h"
#include "spikeloop/proto/status.h"

namespace spikeloop {
namespace {

using namespace std::chrono_literals;

constexpr int kPingMs = 1000;
constexpr int kSilenceMs = 4000;  ///< For a ping's answer, and for connecting.
constexpr auto kLongestCall = 120s;
constexpr auto kPollInterval = 500ms;

}  // namespace

Connection::Connection(const ClientOptions& options)
    : address_(Address::Parse(options.address)), token_(options.token) {
  const bool tls = options.tls || !options.tls_roots.empty();
  if (token_ != Printable(token_))
    throw UserError("a token may only have printable ASCII characters");
  if (!token_.empty() && !tls && !address_.IsLocal() && !options.allow_insecure) {
    throw UserError(
        "the token would travel to {} unencrypted; pass --tls or --tls-ca, or --insecure to allow "
        "it",
        address_.Text());
  }
  wire::PrepareGrpc();
  grpc::ChannelArguments arguments;
  // http_proxy would capture even 127.0.0.1.
  if (address_.IsLocal()) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  if (address_.is_unix()) arguments.SetString(GRPC_ARG_DEFAULT_AUTHORITY, "localhost");
  for (const auto& [name, value] : wire::kFlowControl) arguments.SetInt(name, value);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kPingMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kSilenceMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_DNS_ARES_QUERY_TIMEOUT_MS, kSilenceMs);
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS,
                   kSilenceMs);  // gRPC's time limit for connecting.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  channel_ =
      grpc::CreateCustomChannel(address_.GrpcTarget(),
                                tls ? grpc::SslCredentials({.pem_root_certs = options.tls_roots})
                                    : grpc::InsecureChannelCredentials(),
                                arguments);
  stub_ = v1::Spikeloop::NewStub(channel_);
  poller_ = std::thread([this] { AnswerPings(); });
}

Connection::~Connection() {
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  closing_signal_.notify_all();
  poller_.join();
}

// gRPC reads its socket only while some thread waits in one of its calls. An agent that is
// thinking, or that steps through shared memory, makes none: pings would go unanswered, and both
// sides would take the other for dead. So this thread waits in one now and then.
void Connection::AnswerPings() {
  std::unique_lock lock(mutex_);
  while (!closing_signal_.wait_for(lock, kPollInterval, [this] { return closing_; })) {
    if (called_.exchange(false, std::memory_order_relaxed)) continue;
    channel_->WaitForStateChange(channel_->GetState(false), std::chrono::system_clock::now() + 2ms);
  }
}

std::unique_ptr<grpc::ClientContext> Connection::NewContext(bool endless) const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!token_.empty()) context->AddMetadata("authorization", "Bearer " + token_);
  if (!endless) context->set_deadline(std::chrono::system_clock::now() + kLongestCall);
  return context;
}

void Connection::Check(const grpc::Status& status) const {
  if (status.ok()) return;
  if (!wire::IsConnectionTrouble(status)) wire::Throw(status);
  // gRPC's message is a chain of causes, and the last is the one that says something.
  const std::string& message = status.error_message();
  const std::size_t colon = message.rfind(": ");
  throw Unavailable(
      "no server answers at {} ({}); check the address and the TLS flags, or start one with "
      "'spikeloop serve'",
      address_.Text(), Printable(message.substr(colon == std::string::npos ? 0 : colon + 2)));
}

}  // namespace spikeloop
