// What clients ask of a session and learn about it. A session is a named place on a server with a
// body, its faults, its history and at most one agent. These structs mirror the messages of
// proto/spikeloop/v1.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/event.h"
#include "spikeloop/core/session/hosting.h"
#include "spikeloop/core/session/session_link.h"

namespace spikeloop {

/// Says which session to create.
struct SessionSpec {
  std::string name;
  BodySpec body;
  /// If it is empty, a seed is drawn at random. Replica k uses seed + k.
  std::optional<std::uint64_t> seed;
  int replicas = 1;  ///< The number of independent copies of the body, which step together.
  std::vector<ScheduledEvent> timeline;  ///< Events that the session applies by itself.
};

/// Says when a session makes its next frame.
struct Pace {
  bool paused = false;
  /// With 0 the session runs in lock-step: it makes each frame as soon as the agent has answered
  /// the last. Above 0 it follows the wall clock at this multiple of the body's own speed, and does
  /// not wait for a late agent.
  double real_time = 0;

  bool operator==(const Pace&) const = default;
};

/// Changes those parts of a session's Pace that are given, and leaves the others.
struct PaceChange {
  std::optional<bool> paused;
  std::optional<double> real_time;
  std::int64_t steps = 0;  ///< If above 0, the session makes this many more frames and then pauses.
};

/// The state of a session at one moment.
struct SessionInfo {
  std::string name;
  /// Tells apart sessions that had the same name. It survives a restart of the server.
  std::string id;
  std::uint64_t seed = 0;
  BodyDescription body;
  std::int64_t frames = 0;        ///< The number of frames made so far.
  Ticks tick = 0;                 ///< The tick at which the next frame starts.
  int epoch = 0;                  ///< How often the body has been swapped.
  std::string phase;              ///< The name of the open phase.
  std::optional<double> score;    ///< Replica 0's score over the last fifth of the phase so far.
  std::vector<FaultSpec> faults;  ///< The faults that have neither expired nor been cleared.
  Settings agent_settings;        ///< Everything that TuneAgent events have set.
  Pace pace;
  bool attached = false;              ///< Whether an agent is attached.
  bool has_saved_agent = false;       ///< Whether an agent has stored its state in the session.
  std::int64_t missed_deadlines = 0;  ///< Frames made in real time without the agent's answer.
  /// The spikes that faults made beyond the limit for one frame, and that were therefore dropped.
  std::int64_t overflowed_spikes = 0;
  std::vector<std::string> digests;  ///< Each replica's Digest of all its spikes so far.
  HostStatus host_status = HostStatus::kNone;
  bool agent_takes_requests = false;
  std::int64_t agent_edits = 0;  ///< EditAgent events since the server made or loaded the session.
  std::int64_t finding_count = 0;  ///< The findings so far, over all replicas.
  /// The last limits::kRecentFindings of those, oldest first.
  std::vector<ReplicaFinding> recent_findings = {};
  std::optional<double> surprisal = std::nullopt;  ///< [nats] The last one reported for replica 0.

  int replicas() const { return static_cast<int>(digests.size()); }
  static constexpr auto BoundMembers() {
    using S = SessionInfo;
    return std::tuple(&S::name, &S::id, &S::seed, &S::body, &S::frames, &S::tick, &S::epoch,
                      &S::phase, &S::score, &S::faults, &S::agent_settings, &S::pace, &S::attached,
                      &S::has_saved_agent, &S::missed_deadlines, &S::overflowed_spikes, &S::digests,
                      &S::host_status, &S::agent_takes_requests, &S::agent_edits);
  }
};

/// What a watcher sees of one replica: its newest frame and its picture.
struct View {
  SessionInfo session;
  Observation observation;  ///< It holds only the watched replica's frame.
  Spikes actuators;         ///< The agent's spikes that led to this frame.
  std::vector<Shape> shapes;
};

/// The answer to a ProbeRequest.
struct ProbeReply {
  View view;
  Raster raster;
  // If the agent was asked, one of these two is set: its report, or the reason why there is none.
  std::optional<AgentReport> agent;
  std::optional<UserError> agent_error;
};

/// Options for a fork, which is a copy of a session that goes on independently.
struct ForkOptions {
  /// Whether the original's agent is to run a copy of itself in the fork, at the original's pace.
  bool run_agent = false;
  std::vector<Event> events;  ///< They are applied to the copy before it makes a frame.
};

/// A session and its agent, saved at one frame.
struct Checkpoint {
  std::string session;  ///< The session's state, which only a server can read.
  std::string agent;    ///< The agent's state, which only the agent can read. It may be empty.
  std::string config;   ///< The experiment's config, if `spikeloop run` wrote the checkpoint.
};

}  // namespace spikeloop
