// The description of an agent: the `agent` section of a config.
#pragma once

#include <string>
#include <vector>

#include "spikeloop/agents/actor_critic.h"
#include "spikeloop/agents/policy_gradient.h"
#include "spikeloop/core/config_node.h"

namespace spikeloop {

enum class RuleKind { kPolicyGradient, kActorCritic, kNone };

/// The settings that can change while an agent runs.
struct AgentControls {
  bool frozen = false;
  std::string silenced;

  void Declare(Fields& fields);
};

struct AgentSettings {
  RuleKind rule = RuleKind::kActorCritic;
  NetworkSettings network;
  AgentControls controls;
  PolicyGradientSettings policy_gradient;
  ActorCriticSettings actor_critic;

  /// Declares the single values. The lists and the rules' sections have structs of their own.
  void Declare(Fields& fields);
};

/// Throws UserError with file, line and key.
AgentSettings ReadAgentSettings(const ConfigNode& node);

/// With every default filled in.
ConfigNode ToConfig(const AgentSettings& settings);

/// `controls`, with `changes`. Throws KeyError unless the result fits the network.
AgentControls ChangeControls(const AgentSettings& settings, const Settings& changes);

}  // namespace spikeloop
