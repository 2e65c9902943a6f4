#include "spikeloop/server/storage/recording.h"

#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_spikes.h"
#include "spikeloop/v1/storage.pb.h"

namespace spikeloop {

// Serialised messages that are joined read as one with all their entries. So each entry is encoded
// at once as a block of its own, and the backlog is always a valid block.
struct Recording::Encoder {
  v1::RecordingBlock block;
  v1::RecordedStep* step = block.add_entries()->mutable_step();
  wire::Told told;
  std::string bytes;
};

Recording::Recording(Simulation& simulation, bool hold_session)
    : hold_session_(hold_session), encoder_(std::make_unique<Encoder>()) {
  v1::RecordingBlock block;
  simulation.Save(block.mutable_start());
  // A recording has no later notes, so those up to here would only mislead.
  block.mutable_start()->clear_findings();
  block.mutable_start()->clear_surprisal();
  start_ = FileHeader(kRecordingFormat) + FileBlock(block.SerializeAsString());
}

Recording::~Recording() = default;

void Recording::Add(const AppliedEvent& event) {
  v1::RecordingBlock block;
  wire::Write(event, block.add_entries()->mutable_event());
  Append(block.SerializeAsString());
}

void Recording::Add(std::span<const Spikes> actions, const Observation& observation,
                    std::span<const HostedFrame> hosted) {
  wire::WriteActions(actions, encoder_->step->mutable_actuators());
  wire::WriteObservation(observation, &encoder_->told, encoder_->step->mutable_observation());
  encoder_->step->clear_hosted();
  for (const HostedFrame& frame : hosted)
    wire::WriteHostedFrame(frame, encoder_->step->add_hosted());
  encoder_->block.SerializeToString(&encoder_->bytes);
  Append(encoder_->bytes);
}

void Recording::Append(const std::string& entry) {
  const std::lock_guard lock(mutex_);
  if (state_ != State::kRunning) return;
  backlog_ += entry;
  // A held session stops at the limit, but events and real time can still add to it.
  if (backlog_.size() > (hold_session_ ? 2 : 1) * kMostBacklog) state_ = State::kFellBehind;
}

void Recording::End() {
  const std::lock_guard lock(mutex_);
  if (state_ != State::kRunning) return;
  v1::RecordingBlock block;
  block.set_end(true);
  backlog_ += block.SerializeAsString();
  state_ = State::kEnded;
}

bool Recording::HoldsSession() const {
  if (!hold_session_) return false;
  const std::lock_guard lock(mutex_);
  return state_ == State::kRunning && backlog_.size() > kMostBacklog;
}

bool Recording::running() const {
  const std::lock_guard lock(mutex_);
  return state_ == State::kRunning;
}

Recording::State Recording::Take(std::string& file) {
  std::unique_lock lock(mutex_);
  const State state = state_;
  taken_.clear();
  taken_.swap(backlog_);
  lock.unlock();
  file += std::exchange(start_, {});
  if (!taken_.empty()) file += FileBlock(taken_);
  return state;
}

}  // namespace spikeloop
