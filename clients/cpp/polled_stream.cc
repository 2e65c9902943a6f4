#include "spikeloop/client/polled_stream.h"

#include <sched.h>

#include <algorithm>
#include <chrono>

namespace spikeloop {
namespace {

constexpr std::chrono::microseconds kPollTime(300);
constexpr int kLongestBackoff = 64;

/// On a single core, polling would only keep a local server from answering.
bool HasSpareCore() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 && CPU_COUNT(&cores) > 1;
}

}  // namespace

PolledStream::PolledStream(Connection& connection)
    : context_(connection.NewContext(/*endless=*/true)),
      stream_(connection.stub().AsyncAttach(context_.get(), &queue_, this)),
      started_(Await()),
      may_poll_(HasSpareCore()) {}

PolledStream::~PolledStream() {
  stream_.reset();
  context_.reset();
  queue_.Shutdown();
  Await();
}

bool PolledStream::Write(const v1::AgentMessage& message) {
  if (!started_) return false;
  stream_->Write(message, this);
  return Await();
}

bool PolledStream::Read(v1::ServerMessage* message) {
  stream_->Read(message, this);
  polls_to_skip_ = std::max(polls_to_skip_ - 1, 0);
  return Await(may_poll_ && polls_to_skip_ == 0);
}

void PolledStream::Close() {
  stream_->WritesDone(this);
  Await();
  for (v1::ServerMessage ignored; Read(&ignored);) {
  }
}

grpc::Status PolledStream::Finish() {
  grpc::Status status;
  stream_->Finish(&status, this);
  Await();
  return status;
}

bool PolledStream::Await(bool poll) {
  void* tag = nullptr;
  bool ok = false;
  if (poll) {
    const auto deadline = std::chrono::steady_clock::now() + kPollTime;
    do {
      if (queue_.AsyncNext(&tag, &ok, gpr_inf_past(GPR_CLOCK_MONOTONIC)) ==
          grpc::CompletionQueue::GOT_EVENT) {
        backoff_ /= 2;
        return ok;
      }
    } while (std::chrono::steady_clock::now() < deadline);
    // The server is far away or busy. Try again later, and ever more rarely.
    polls_to_skip_ = backoff_ = std::min(2 * backoff_ + 2, kLongestBackoff);
  }
  return queue_.Next(&tag, &ok) && ok;
}

}  // namespace spikeloop
