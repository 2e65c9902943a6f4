// Spikeloop's own agent, for the Python class `Controller`.
#pragma once

#include <deque>

#include "spikeloop/client/agent/agent_loop.h"
#include "spikeloop/engine/interpreter.h"

namespace spikeloop::engine {

class Controller {
 public:
  Controller(AgentLoop loop, std::uint64_t seed);

  /// Runs `work(loop)` without the GIL. Throws UserError if another thread is doing the same.
  template <class Work>
  auto Use(Work work) {
    return use_.Run([&] { return work(loop_); });
  }

  /// Answers one frame by way of Use, and returns the actuator spikes of each replica.
  std::vector<Spikes> Act(const Observation& observation);

  // Call the rest from within Use.

  /// Call it before the loop takes a frame that may be from another session than its last one.
  void Expect(const Observation& observation);
  /// Call it once the loop has answered a frame.
  void Remember(const Observation& observation);

  std::uint64_t seed() const { return seed_; }
  const std::deque<ReplicaFinding>& findings() const { return findings_; }
  /// How many findings there have been, including those that findings() has dropped.
  std::int64_t finding_count() const { return finding_count_; }

  /// The body and the agent settings of the frames that Python passes. The GIL guards them.
  std::shared_ptr<const BodyDescription> body;
  std::shared_ptr<const Settings> agent_settings;

 private:
  AgentLoop loop_;
  const std::uint64_t seed_;
  SoleUse use_{"the controller is in the middle of a call; use it from one thread"};
  std::optional<std::uint64_t> last_digest_;
  std::deque<ReplicaFinding> findings_;
  std::int64_t finding_count_ = 0;
};

/// Reads the JSON of a Python dict. Errors about it name no line, since the user has seen none.
ConfigNode ParseDict(std::string_view json, const std::string& name);

void BindController(nb::module_& module);
void BindRuns(nb::module_& module);
void BindTask(nb::module_& module);

}  // namespace spikeloop::engine
