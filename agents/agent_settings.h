// The description of an agent, which is the `agent` section of a config.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "spikeloop/agents/rules/actor_critic/actor_critic.h"
#include "spikeloop/agents/rules/composite/composite.h"
#include "spikeloop/agents/rules/policy_gradient/policy_gradient.h"
#include "spikeloop/agents/rules/rule_name.h"
#include "spikeloop/core/config/config_node.h"
#include "spikeloop/core/session/probe.h"

namespace spikeloop {

/// The settings that can change while an agent runs.
struct AgentControls {
  bool frozen = false;
  std::string silenced;

  void Declare(Fields& fields);
};

struct AgentSettings {
  RuleName rule = "actor_critic";
  NetworkSettings network;
  AgentControls controls;

  // A program may reach the settings of these five rules as members. The list is closed: the
  // settings of any other rule are kept in `sections`.
  PolicyGradientSettings policy_gradient;
  ActorCriticSettings actor_critic;
  SupervisedSettings supervised;
  EntropySettings entropy;
  CompositeSettings composite;
  /// The settings of rules, by the rule's name. SectionOf and SetSection work for every rule.
  std::map<std::string, Settings, std::less<>> sections;
  bool self_model = false;

  /// Declares the single values. The lists and the rules' sections have declarations of their own.
  void Declare(Fields& fields);
  /// Throws KeyError unless the rules exist, the network is sound, and each layer has the links
  /// that its rule accepts and requires.
  void Check() const;

  /// Returns the rule of a layer, which is given by its place in NetworkSettings::AllLayers.
  RuleName RuleOf(int layer) const;
  /// Returns all the settings of a rule, with defaults for those that have not been set.
  Settings SectionOf(std::string_view rule_name) const;
  /// Changes some settings of a rule. Throws KeyError for an unknown rule or key, or a bad value.
  void SetSection(std::string_view rule_name, const Settings& changes);
  /// Returns the names of the rules whose settings the agent reads.
  std::set<std::string> SectionsInUse() const;
  /// Whether ToConfig writes a rule's section. A rule without a member above is written only if it
  /// is in use or has been given settings, so that a checkpoint needs no plug-in that it never
  /// used.
  bool ListsSection(const std::string& rule_name) const;

  // These three are like NetworkSettings' functions of the same names, but for a rule with a
  // network of its own they describe that network.
  Ports AllLayers() const;
  Ports AllNodes() const;
  std::vector<int> SelectNeurons(std::string_view selection) const;
};

/// Reads a config's `agent` section. Throws a UserError that names the file, line and key.
AgentSettings ReadAgentSettings(const ConfigNode& node);

/// Returns the `agent` section of a config, with every default filled in.
ConfigNode ToConfig(const AgentSettings& settings);
/// Returns the values of that section by their paths, such as "links.0.delay".
Settings FlatSettings(const AgentSettings& settings);

/// Declares every setting that an `agent` section can hold, for editors.
std::vector<SettingGroup> AgentSettingGroups();
/// Describes every rule of the registry, for editors.
std::vector<RuleDescription> DescribeRules();

/// Returns `settings` with the changes of an EditAgent event, whose keys are paths such as
/// "layers.0.neurons". Throws a UserError that names the path.
AgentSettings EditSettings(const AgentSettings& settings, const Settings& changes);

/// Returns the controls of `settings` with `changes`. Throws KeyError unless they fit the network.
AgentControls ChangeControls(const AgentSettings& settings, const Settings& changes);

}  // namespace spikeloop
