#pragma once

#include <grpcpp/completion_queue.h>

#include <memory>

#include "spikeloop/client/connection.h"

namespace spikeloop {

/// The Attach stream, with calls that block as gRPC's synchronous ones do. It polls for a moment
/// before it sleeps, because waking a core takes as long as the rest of a local round trip.
class PolledStream {
 public:
  explicit PolledStream(Connection& connection);
  ~PolledStream();

  // Both return false once the stream has ended.
  bool Write(const v1::AgentMessage& message);
  bool Read(v1::ServerMessage* message);

  /// Says that no more will be written, and waits for the server to end the stream.
  void Close();
  void Cancel() { context_->TryCancel(); }

  /// Why it ended. Call it once, after it has.
  grpc::Status Finish();

 private:
  bool Await(bool poll = false);

  grpc::CompletionQueue queue_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<v1::AgentMessage, v1::ServerMessage>> stream_;
  bool started_;
  bool may_poll_;
  int polls_to_skip_ = 0;
  int backoff_ = 0;
};

}  // namespace spikeloop
