// A probe is a client's request to look inside a running session and its agent. This file also has
// the other requests that a session passes on to its agent. The messages of the same names in
// proto/spikeloop/v1 state the full contract.
#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "spikeloop/core/error.h"
#include "spikeloop/core/event.h"
#include "spikeloop/core/ports.h"

namespace spikeloop {

/// Says what a probe wants to know from the agent. The answer is an AgentReport.
struct AgentQuery {
  bool description = false;  ///< Asks for the agent's settings.
  bool spikes = false;       ///< Asks for the recent spikes of each layer and component.
  /// If it is not empty, asks for the recent potential of `neuron` in this layer.
  std::string layer;
  int neuron = 0;
  std::optional<int> link;  ///< Asks for the weights of this link, from `first_row` on.
  int first_row = 0;
};

struct ProbeRequest {
  std::string session;
  int replica = 0;
  int ticks = 0;  ///< How many of the most recent ticks to return, up to limits::kRasterTicks.
  std::optional<AgentQuery> agent;  ///< If it is empty, the agent is not asked.
};

/// The spikes of one replica's most recent whole frames. The stretch starts at the session's tick
/// `tick` and is `ticks` long, and the spikes' own ticks count from its start.
struct Raster {
  Ticks tick = 0;
  int ticks = 0;
  Frame from_body;
  Spikes actuators;  ///< The actuator spikes as the agent sent them.
  Spikes delivered;  ///< The actuator spikes as they reached the body, after the faults.
};

/// Declares the agent's settings under one path, such as "actor_critic" or "layers.*".
struct SettingGroup {
  std::string path;
  std::vector<SettingSpec> specs;
  // These three are set only if the group describes a kind of component.
  std::string kind;
  std::string summary;
  bool has_input = false;
};

/// Tells an editor what one learning rule reads, and which links it accepts.
struct RuleDescription {
  std::string name;
  std::string summary;
  std::vector<std::string> sections;  ///< The paths of the SettingGroups that the rule reads.
  std::vector<std::string> inputs;    ///< The inputs of its layers to which a link may lead.
  std::vector<std::string> required_inputs;  ///< Those of them to which a link must lead.
  bool own_network = false;  ///< Whether the rule runs its own neurons, and not the config's.
};

/// One part of a network that a rule runs itself.
struct OutlineNode {
  /// The node "sensors" stands for the body's sensors, and "motor" drives its actuators. A node
  /// that fires spikes has the name of its layer.
  std::string name;
  std::string summary;
  Ports ports;  ///< Names its channels or neurons, in the order in which weights list them.
  bool has_potential = false;  ///< Whether its neurons can be watched.
};

/// The weights from each channel of one OutlineNode to each channel of another.
struct OutlineLink {
  std::string source;
  std::string target;
  std::string label;  ///< Tells apart links that have the same ends.
};

/// What a rule shows of a network of its own, with the present body.
struct NetworkOutline {
  std::vector<OutlineNode> nodes;
  std::vector<OutlineLink> links;
};

/// What an editor needs in order to show and change an agent.
struct AgentDescription {
  Settings settings;  ///< The present values, by their paths in a config's `agent` section.
  std::vector<SettingGroup> groups;
  std::string config;  ///< The text of a config with which `spikeloop run` makes such an agent.
  std::vector<RuleDescription> rules;
  NetworkOutline outline;  ///< It is empty unless the rule shows a network of its own.
};

/// The recent spikes of one layer or component.
struct NamedSpikes {
  std::string name;
  int channels = 0;
  Spikes spikes;
};

/// The agent's answer to an AgentQuery. Only the parts that were asked for are filled in.
struct AgentReport {
  std::optional<AgentDescription> description;
  Ticks tick = 0;  ///< The session's tick at which the reported stretch starts.
  int ticks = 0;   ///< The length of that stretch.
  std::vector<NamedSpikes> spikes;
  std::vector<float> potential;  ///< The chosen neuron's potential on each tick.
  std::vector<float>
      probability;  ///< Its probability of firing on each tick, if it fires by chance.
  std::optional<LinkWeights> weights;
};

/// Asks an agent to run a second agent as well: the copy of itself that is saved in the forked
/// session of this name.
struct RunFork {
  std::string session;
};

/// A request from a session to its agent. It holds std::monostate if the server sent a kind of
/// request that is newer than this program.
using AgentRequest = std::variant<std::monostate, ProbeRequest, EditAgent, RunFork>;

/// The agent's answer to an AgentRequest.
struct AgentResponse {
  std::optional<UserError> refusal;  ///< Set if the agent refuses, with its reason.
  AgentReport report;                ///< Filled in only for a probe.
};

}  // namespace spikeloop
