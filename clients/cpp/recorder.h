#pragma once

#include <atomic>
#include <filesystem>
#include <future>
#include <string>

#include "spikeloop/client/client.h"

namespace spikeloop {

/// Writes a session's recording to a file, on a thread of its own.
class Recorder {
 public:
  /// Returns once the recording has begun; until then an old file at `path` is untouched.
  /// `hold_session` is as in the protocol's RecordRequest.
  Recorder(const Client& client, const std::string& session, const std::filesystem::path& path,
           bool hold_session);
  ~Recorder() { stop_ = true; }

  /// Whether it has ended by itself: with its session, or with an error.
  bool ended() const;

  /// Ends the recording, and waits until all of it is in the file. Throws what went wrong.
  void Finish();

 private:
  std::atomic<bool> stop_ = false;
  std::promise<void> begun_;
  std::shared_future<void> writing_;  ///< Last, as its destructor waits for the thread.
};

}  // namespace spikeloop
