// The way to the Python code in worker/, which may run in another process or in this one.
//
// As bytes, a message is a byte for its kind, eight bytes for a number, four for the size of its
// body, and that body.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace spikeloop::gymnasium {

struct Message {
  char kind = 0;
  std::uint64_t number = 0;
  std::string_view body;
};

class WorkerChannel {
 public:
  WorkerChannel() = default;
  WorkerChannel(const WorkerChannel&) = delete;
  WorkerChannel& operator=(const WorkerChannel&) = delete;
  virtual ~WorkerChannel() = default;

  /// Queues a message, which Receive sends.
  virtual void Post(const Message& message) = 0;
  /// Returns the next message, whose body lasts until the next call, or nothing if it takes a
  /// while. Throws SystemError, which says why, if no more will come.
  virtual std::optional<Message> Receive() = 0;
  /// Ends a worker that may hang, if that is possible.
  virtual void Kill() const = 0;
};

}  // namespace spikeloop::gymnasium
