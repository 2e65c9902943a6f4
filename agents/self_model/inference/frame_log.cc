#include "spikeloop/agents/self_model/inference/frame_log.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {

std::size_t FrameLog::spikes() const {
  std::size_t count = 0;
  for (const LoggedFrame& frame : frames_) count += frame.sensors.size() + frame.sent.size();
  return count;
}

void FrameLog::Add(const Frame& frame, bool after_gap, std::int64_t keep) {
  LoggedFrame logged;  // It takes over the memory of a frame that is dropped.
  for (; !frames_.empty() && (first_ < keep || frames_.size() >= kMostFrames); ++first_) {
    logged = std::move(frames_.front());
    frames_.pop_front();
  }
  logged.sensors = frame.sensors;
  logged.outcome = OutcomeOf(frame);
  logged.after_gap = after_gap;
  logged.sent.clear();
  frames_.push_back(std::move(logged));
}

void FrameLog::Persist(Archive& archive, const Anatomy& anatomy) {
  auto count = static_cast<int>(frames_.size());
  archive.Value(first_, 0, limits::kTicks);
  archive.Value(count, 0, kMostFrames);
  frames_.resize(count);
  for (LoggedFrame& frame : frames_) {
    archive.Value(frame.sensors, Line::kSensor, anatomy.sensors, anatomy.ticks);
    frame.outcome.Persist(archive);
    archive.Value(frame.after_gap);
    archive.Value(frame.sent, Line::kActuator, anatomy.actuators, anatomy.ticks);
  }
}

void CountSpikes(const Spikes& spikes, int channels, std::vector<int>& counts) {
  counts.assign(channels, 0);
  for (const Spike& spike : spikes) ++counts[spike.channel];
}

}  // namespace spikeloop::self_model
