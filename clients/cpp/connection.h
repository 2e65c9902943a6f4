#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <thread>

#include "spikeloop/client/client.h"
#include "spikeloop/v1/spikeloop.grpc.pb.h"

namespace spikeloop {

/// A gRPC channel to a server, set up so that a dead or frozen one is noticed within seconds.
class Connection {
 public:
  explicit Connection(const ClientOptions& options);
  ~Connection();

  v1::Spikeloop::Stub& stub() { return *stub_; }
  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }

  /// For one call, with the token. A stream that may run for ever has no deadline.
  std::unique_ptr<grpc::ClientContext> NewContext(bool endless = false) const;

  /// Throws unless the status is OK.
  void Check(const grpc::Status& status) const;

  /// Says that the caller has just waited in gRPC, and so has answered the pings.
  void NoteCall() { called_.store(true, std::memory_order_relaxed); }

  bool IsUp() const { return channel_->GetState(false) == GRPC_CHANNEL_READY; }
  const Address& address() const { return address_; }

 private:
  void AnswerPings();

  Address address_;
  std::string token_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<v1::Spikeloop::Stub> stub_;

  std::atomic<bool> called_ = false;
  std::mutex mutex_;
  std::condition_variable closing_signal_;
  bool closing_ = false;
  std::thread poller_;
};

}  // namespace spikeloop
