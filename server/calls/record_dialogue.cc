#include "spikeloop/server/calls/record_dialogue.h"

#include <thread>

namespace spikeloop {

RecordDialogue::~RecordDialogue() {
  if (recording_) recording_->End();
}

const v1::Chunk& RecordDialogue::Answer(const v1::RecordRequest& request) {
  CheckKeptUp();
  if (!recording_) {
    session_ = sessions_.Find(request.session());
    recording_ = session_->Record(request.hold_session());
  }
  session_->Touch();
  if (request.stop()) recording_->End();
  if (unsent_.empty()) {
    // Polled, so that a frame never has to wake this thread.
    if (recording_->running()) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    taken_.clear();
    state_ = recording_->Take(taken_);
    unsent_ = taken_;
  }
  chunker_.Take(unsent_, &chunk_);
  chunk_.set_last(unsent_.empty() && state_ == Recording::State::kEnded);
  return chunk_;
}

void RecordDialogue::CheckKeptUp() const {
  if (unsent_.empty() && state_ == Recording::State::kFellBehind) {
    throw UserError(
        Refusal::kOverLimit,
        "the recorder fell {} MiB behind the session; the recording is whole up to there",
        Recording::kMostBacklog >> 20);
  }
}

}  // namespace spikeloop
