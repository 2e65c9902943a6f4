// A lane is the short way between a Python agent and its session. It carries an ordinary action
// there and a plain frame back, and makes no message of either. A plain frame is one with the same
// body and agent settings as the last. All else takes the messages of the Attach call, so Python's
// SessionLink has one set of rules for errors, pauses and checkpoints.
#pragma once

#include <chrono>

#include "spikeloop/core/session/session_link.h"
#include "spikeloop/engine/arrays.h"

namespace spikeloop::engine {

/// _native.pyi states the contract of the public part. Call it with the GIL, which guards its
/// flags.
class Lane {
 public:
  Lane() = default;
  Lane(const Lane&) = delete;
  Lane& operator=(const Lane&) = delete;
  virtual ~Lane() = default;

  void Open(int replicas, int epoch, int sensors, int actuators, int frame_ticks);
  void Block() { open_ = false; }

  using Surprisals = std::vector<std::pair<int, float>>;
  bool StepCounts(nb::handle counts, const Surprisals& surprisals);
  bool StepSpikes(nb::handle spikes, const Surprisals& surprisals);
  nb::object StepEnv(nb::handle action, int max_spikes, bool raster);
  nb::object StepVector(nb::handle actions, nb::handle live, int max_spikes, bool raster);

  nb::tuple Columns() const;
  std::optional<nb::bytes> Collect(double seconds);

  bool busy() const { return use_.busy(); }
  bool ahead() const { return ahead_; }
  bool pending() const { return pending_ != Reply::kNone; }
  /// Says that Python has the newest frame.
  void set_ahead(bool ahead);

 protected:
  enum class Reply {
    kNone,     ///< Nothing was sent, or the reply has been handed over.
    kAwaited,  ///< It has not come yet.
    kPlain,    ///< It is `frames_`.
    kMessage,  ///< TakeMessage has it.
  };

  // These are called without the GIL.
  /// Sends `actions_` and `notes_`, and waits a moment for the reply.
  virtual Reply Exchange() = 0;
  /// Waits on for a reply that was kAwaited.
  virtual Reply Await(std::chrono::milliseconds /*patience*/) { return Reply::kAwaited; }
  /// Returns the ServerMessage, or nothing if it comes over the gRPC stream.
  virtual std::string TakeMessage() = 0;

  /// Runs `work` without the GIL, and meanwhile keeps other threads out of the lane.
  template <class Work>
  auto Alone(Work work) {
    birthplace_.Check();
    return use_.Run(work);
  }

  const Birthplace birthplace_{};
  std::vector<Spikes> actions_;
  std::vector<AgentNote> notes_;
  Observation frames_;  ///< The newest plain frame. It has no body and no settings.

 private:
  bool IsReady() const { return open_ && !busy() && !pending() && birthplace_.IsHere(); }
  /// Fills `actions_` from `counts`, and leaves out the replicas that are not `live`.
  bool TakeCounts(const Table& counts, int most, std::span<const double> live);
  bool Step(const Surprisals& surprisals);
  /// Steps for an environment, which takes the frame at once.
  bool StepAhead();
  nb::object Observe(bool raster, bool batched) const;

  bool open_ = false;
  SoleUse use_{"another thread is stepping the session link"};
  bool ahead_ = false;
  Reply pending_ = Reply::kNone;
  std::size_t sensors_ = 0;
  std::size_t actuators_ = 0;
  std::size_t frame_ticks_ = 0;
};

void BindLane(nb::module_& module);
void BindSharedLane(nb::module_& module);

}  // namespace spikeloop::engine
