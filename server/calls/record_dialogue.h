#pragma once

#include "spikeloop/proto/messages/chunks.h"
#include "spikeloop/server/session/sessions.h"

namespace spikeloop {

/// The server's side of one Record call. Destroying it ends the recording.
class RecordDialogue {
 public:
  explicit RecordDialogue(Sessions& sessions) : sessions_(sessions) {}
  RecordDialogue(const RecordDialogue&) = delete;
  RecordDialogue& operator=(const RecordDialogue&) = delete;
  ~RecordDialogue();

  /// The first request starts the recording. The reply lasts until the next call.
  const v1::Chunk& Answer(const v1::RecordRequest& request);
  /// Throws UserError if the recorder fell behind, and has now been given all that was kept.
  void CheckKeptUp() const;

 private:
  Sessions& sessions_;
  std::shared_ptr<Session> session_;
  std::shared_ptr<Recording> recording_;
  Recording::State state_ = Recording::State::kRunning;
  std::string taken_;
  std::string_view unsent_;  ///< The end of `taken_`.
  wire::Chunker chunker_;
  v1::Chunk chunk_;
};

}  // namespace spikeloop
