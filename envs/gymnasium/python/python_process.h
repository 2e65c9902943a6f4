// A Python interpreter as a child process, and the messages that pass to and from it.
// The child reads messages from its descriptor 3, and writes them to 4.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "spikeloop/core/io/files.h"
#include "spikeloop/envs/gymnasium/python/worker_channel.h"

namespace spikeloop::gymnasium {

/// The child has a process group of its own, so Ctrl-C is left to the parent. The kernel kills that
/// group when the parent ends, however it ends. What the child prints goes to standard error.
class PythonProcess final : public WorkerChannel {
 public:
  /// How long Receive waits for a silent child.
  static constexpr std::chrono::milliseconds kPatience{100};

  /// Runs the Python program `source`. Throws UserError if `python` cannot be started.
  PythonProcess(const std::string& python, std::string_view source);
  /// Closes the child's input, and gives it a moment to end before it is killed.
  ~PythonProcess() override;

  void Post(const Message& message) override;
  std::optional<Message> Receive() override;
  void Kill() const override;

 private:
  std::optional<Message> TakeMessage();
  void Flush();
  /// Says how the child has ended, or returns nothing if it still runs after that long.
  std::optional<std::string> AwaitEnd(std::chrono::milliseconds patience) const;

  pid_t pid_ = 0;
  Descriptor requests_;
  Descriptor unread_requests_;  ///< The child's end. While it is open, no write raises SIGPIPE.
  Descriptor answers_;
  Descriptor lifeline_;
  std::string outbox_;
  std::string inbox_;  ///< Its bytes from `taken_` to `filled_` are unread.
  std::size_t taken_ = 0;
  std::size_t filled_ = 0;
};

}  // namespace spikeloop::gymnasium
