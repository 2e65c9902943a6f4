// The session link is an agent's connection to its session: frames come in, and actuator spikes go
// out. Each transport (gRPC, shared memory and embedded) implements this interface.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/session/agent_note.h"
#include "spikeloop/core/session/probe.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

/// The newest frame of each of a session's replicas, which are independent copies of its body.
struct Observation {
  std::int64_t frame = -1;  ///< The frame's number. Frames are numbered from 0.
  Ticks tick = 0;           ///< The session's tick at which the frame starts.
  int epoch = 0;            ///< How often the body has been swapped.
  std::vector<Frame> replicas;
  /// `body` describes the body that made the frame, and `agent_settings` holds what TuneAgent
  /// events have set. Each points to a new object after a change, so comparing pointers finds the
  /// changes.
  std::shared_ptr<const BodyDescription> body;
  std::shared_ptr<const Settings> agent_settings;

  Ticks end_tick() const { return tick + body->frame_ticks; }
};

/// What an agent says about itself when it attaches to a session.
struct AttachOptions {
  std::string session;  ///< The session's name.
  /// An agent that reconnects with the same id takes the place of its own dead connection.
  std::string agent_id;
  /// If these are given, attaching fails unless the server and the session have these ids. An agent
  /// that reconnects copies them from its earlier SessionLinkInfo.
  std::string server_id;
  std::string session_id;
  /// Whether the agent handles StepOutcome::kSaveAgent. Without it, forks and checkpoints lack the
  /// agent's current state.
  bool can_save = false;
  /// Whether the agent handles StepOutcome::kRequest. Without it, the agent cannot be probed or
  /// edited.
  bool takes_requests = false;
};

/// Identifies the server and the session to which an agent has attached.
struct SessionLinkInfo {
  std::string server_id;
  std::string session_id;
  std::uint64_t seed = 0;  ///< The session's seed.
};

/// What SessionLink::TryStep achieved. Only kFrame completes a step. After each of the others, do
/// what it asks, and then repeat the call with the same actions.
enum class StepOutcome {
  kFrame,      ///< The step is done, and observation() holds the new frame.
  kWaiting,    ///< No frame yet: the session is paused, or waits for its clock or its host.
  kSaveAgent,  ///< The session needs the agent's state. Call SaveAgent.
  kRequest,    ///< The session has a request() for the agent. Call Respond.
};

/// Only one thread at a time may use a session link. Destroying it detaches the agent, and leaves
/// the session on the server. Its calls throw Unavailable if the server is lost or is stopping.
class SessionLink {
 public:
  virtual ~SessionLink() = default;

  virtual const SessionLinkInfo& info() const = 0;
  /// The newest frame. The reference stays valid, and each completed step overwrites its contents.
  virtual const Observation& observation() const = 0;

  /// Answers observation() with one list of actuator spikes for each replica, and asks for the next
  /// frame. It returns within a fraction of a second, even if there is no frame yet. If it throws
  /// UserError because of the spikes, the session is unchanged and the call can be repeated.
  virtual StepOutcome TryStep(std::span<const Spikes> actions) = 0;

  /// Does what TryStep does, and gives the session the agent's notes on observation() in the same
  /// exchange. The session has them after any outcome. If the call throws Unavailable, send the
  /// findings again on the next link, which does no harm if they had arrived. A link to a session
  /// that keeps no notes, as on an older server, drops them.
  virtual StepOutcome TryStepWithNotes(std::span<const Spikes> actions,
                                       std::span<const AgentNote> /*notes*/) {
    return TryStep(actions);
  }
  /// Gives the session notes on observation() that no step will carry. Call it after the agent's
  /// last frame, and before a SaveAgent that the session did not ask for.
  virtual void SendNotes(std::span<const AgentNote> /*notes*/) {}

  /// Stores the agent's state in the session, for checkpoints, forks and the next agent that
  /// attaches. The server does not interpret the bytes.
  virtual void SaveAgent(std::string_view state) = 0;

  /// The request that StepOutcome::kRequest announced. Answer it with Respond before the next step.
  virtual const AgentRequest& request() const = 0;
  virtual void Respond(const AgentResponse& response) = 0;

  /// Calls TryStep until a frame comes, and returns that frame. Use it only if the agent attached
  /// without `can_save` and `takes_requests`, because it handles neither.
  const Observation& Step(std::span<const Spikes> actions) {
    while (TryStep(actions) != StepOutcome::kFrame) {
    }
    return observation();
  }
};

// Older names, which programs may still use.
using Link = SessionLink;
using LinkInfo = SessionLinkInfo;

}  // namespace spikeloop
