// The changes that can be made to a running session. A timeline, the command line and any other
// client all send these same events down the same path.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "spikeloop/core/description.h"
#include "spikeloop/core/settings.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

struct BodySpec {
  std::string kind;
  Settings settings;  ///< Those left out take their defaults.
  /// If a client hosts this kind. The server fills it in, so that a spec, and with it a timeline or
  /// a stored file, makes sense while the host is away.
  std::optional<BodyDescription> offer;

  bool operator==(const BodySpec&) const = default;
};

/// The spec that gives this body again.
inline BodySpec SpecOf(const BodyDescription& body) {
  return {body.kind, body.settings, body.hosted ? std::optional(body) : std::nullopt};
}

struct FaultSpec {
  std::string kind;
  std::string target;  ///< Such as `actuator/left`, `sensor/heading/2-5`, `reward`, `body/mass`.
  Settings settings;
  std::string id;              ///< Empty to be given one.
  std::optional<int> replica;  ///< Empty for every replica.

  bool operator==(const FaultSpec&) const = default;
};

/// Replaces the body, ends its faults and opens a new epoch.
struct SwapBody {
  BodySpec body;
  /// Starts the body as a new session with this seed would. Otherwise the session's seed is used.
  std::optional<std::uint64_t> seed;

  bool operator==(const SwapBody&) const = default;
};

struct AddFault {
  FaultSpec fault;

  bool operator==(const AddFault&) const = default;
};

struct ClearFaults {
  std::string id;  ///< Empty for all.

  bool operator==(const ClearFaults&) const = default;
};

/// Opens a named stretch of the session's history.
struct BeginPhase {
  std::string name;

  bool operator==(const BeginPhase&) const = default;
};

/// Passes settings on to the agent, such as `frozen`. The session does not interpret them.
struct TuneAgent {
  Settings settings;

  bool operator==(const TuneAgent&) const = default;
};

/// Some rows of a link's weights. A row is a channel of its source.
struct LinkWeights {
  int link = 0;
  int first_row = 0;
  std::vector<float> values;  ///< As [row][kernel][neuron].
  // The shape of the whole. An edit leaves them out.
  int rows = 0;
  int kernels = 0;
  int neurons = 0;

  bool operator==(const LinkWeights&) const = default;
};

/// Changes the attached agent, which may refuse. It cannot be scheduled.
struct EditAgent {
  Settings settings;  ///< By their paths in a config's `agent` section. Lists are YAML.
  std::optional<LinkWeights> weights;
  std::optional<int> replica;  ///< Whose weights. Empty for every replica's.

  bool operator==(const EditAgent&) const = default;
};

using Event = std::variant<SwapBody, AddFault, ClearFaults, BeginPhase, TuneAgent, EditAgent>;

/// An event that takes effect before the first frame that starts at or after `tick`.
struct ScheduledEvent {
  Ticks tick = 0;
  Event event;

  bool operator==(const ScheduledEvent&) const = default;
};

/// An event that a session has taken.
struct AppliedEvent {
  Event event;             ///< With a fault's id filled in.
  std::int64_t frame = 0;  ///< The first frame that it affects.
  Ticks tick = 0;          ///< Where that frame starts.
  int epoch = 0;           ///< Of that frame.
  std::string error;       ///< Why a scheduled event no longer fitted the session and was skipped.

  bool operator==(const AppliedEvent&) const = default;
};

/// A few words for logs and plots, such as "drop actuator/left".
std::string Summarize(const Event& event);

/// Joins lambdas into one visitor for std::visit.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace spikeloop
