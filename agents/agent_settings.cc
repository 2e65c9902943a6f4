#include "spikeloop/agents/agent_settings.h"

#include <algorithm>

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

/// Calls `visit` with the member that holds a rule's settings. Returns false if there is none.
template <class Owner, class Visit>
bool VisitMember(Owner& settings, const RuleName& rule, Visit visit) {
  switch (rule) {
    case RuleKind::kPolicyGradient:
      return visit(settings.policy_gradient), true;
    case RuleKind::kActorCritic:
      return visit(settings.actor_critic), true;
    case RuleKind::kSupervised:
      return visit(settings.supervised), true;
    case RuleKind::kEntropy:
      return visit(settings.entropy), true;
    case RuleKind::kComposite:
      return visit(settings.composite), true;
    default:
      return false;
  }
}

void CheckLinkIsAccepted(const LinkSettings& link, std::size_t index, const RuleType& rule) {
  if (rule.Accepts(link.input)) return;
  std::vector<std::string> fitting;
  for (const RuleType& other : RuleTypes()) {
    if (other.learns && other.Accepts(link.input)) fitting.push_back(other.name);
  }
  throw KeyError(
      fmt::format("links.{}.input", index),
      fmt::format("layer '{}' learns by {}, which takes no link to this input; give it the rule {}",
                  link.to, rule.name, Join(fitting, " or ")));
}

void CheckRequiredLinks(const std::vector<LinkSettings>& links, const std::string& layer,
                        const RuleType& rule) {
  for (Input input : rule.required_inputs) {
    if (std::any_of(links.begin(), links.end(), [&](const LinkSettings& link) {
          return link.to == layer && link.input == input;
        })) {
      continue;
    }
    throw KeyError(
        "links", fmt::format("layer '{}' has no {}; add a link with input: {}", layer,
                             input == Input::kTeaching ? "teacher" : "such input", NameOf(input)));
  }
}

}  // namespace

void AgentControls::Declare(Fields& fields) {
  fields.Flag("frozen", frozen, "Stops learning.").Live();
  fields
      .Text("silenced", silenced,
            "Neurons that neither fire nor learn, such as motor/0-3 or hidden,motor/7.")
      .Live();
}

void AgentSettings::Declare(Fields& fields) {
  fields.Choice("rule", rule.text, NamesOf(RuleTypes()),
                "How the motor layer learns, and every other layer that names no rule of its own.");
  fields.Flag("self_model", self_model,
              "Lets the agent notice faults, name them and repair itself.");
  network.Declare(fields);
  controls.Declare(fields);
}

void AgentSettings::Check() const {
  const RuleType& own = FindRuleType(rule.text);
  network.Check();
  for (const auto& [name, values] : sections) {
    try {
      FindRuleType(name).complete(values);
    } catch (const KeyError& error) {
      throw KeyError(name + "." + error.key(), error.reason());
    }
  }
  if (own.own_layers) return CheckPorts(AllLayers());

  const std::vector<LinkSettings> links = network.AllLinks();
  for (std::size_t i = 0; i < links.size(); ++i) {
    const int layer = network.IndexOf(links[i].to);  // It is negative for a component.
    if (layer >= 0) CheckLinkIsAccepted(links[i], i, FindRuleType(RuleOf(layer).text));
  }
  const Ports layers = network.AllLayers();
  for (int layer = 0; layer < std::ssize(layers); ++layer)
    CheckRequiredLinks(links, layers[layer].name, FindRuleType(RuleOf(layer).text));
}

RuleName AgentSettings::RuleOf(int layer) const {
  if (layer >= std::ssize(network.layers) || network.layers[layer].rule == kAgentsRule) return rule;
  return network.layers[layer].rule.text;
}

Settings AgentSettings::SectionOf(std::string_view rule_name) const {
  const RuleType& type = FindRuleType(rule_name);
  Settings values;
  if (const auto found = sections.find(rule_name); found != sections.end()) values = found->second;
  VisitMember(*this, type.name, [&](const auto& member) { values.merge(ValuesOf(member)); });
  for (const SettingSpec& spec : type.specs) values.emplace(spec.name, spec.default_value);
  return values;
}

void AgentSettings::SetSection(std::string_view rule_name, const Settings& changes) {
  const RuleType& type = FindRuleType(rule_name);
  Settings values = changes;
  values.merge(SectionOf(rule_name));
  values = type.complete(values);
  sections.erase(type.name);
  if (!VisitMember(*this, type.name, [&](auto& member) { member = ReadSettings(values, member); }))
    sections[type.name] = values;
}

std::set<std::string> AgentSettings::SectionsInUse() const {
  const int motor = static_cast<int>(network.layers.size());
  std::set<std::string> used;
  for (int layer = FindRuleType(rule.text).own_layers ? motor : 0; layer <= motor; ++layer) {
    for (std::string& section : FindRuleType(RuleOf(layer).text).Sections())
      used.insert(std::move(section));
  }
  return used;
}

bool AgentSettings::ListsSection(const std::string& rule_name) const {
  return VisitMember(*this, rule_name, [](const auto& /*member*/) {}) ||
         sections.contains(rule_name) || SectionsInUse().contains(rule_name);
}

Ports AgentSettings::AllLayers() const {
  const RuleType& type = FindRuleType(rule.text);
  return type.own_layers ? type.own_layers(SectionOf(type.name)) : network.AllLayers();
}

Ports AgentSettings::AllNodes() const {
  return FindRuleType(rule.text).own_layers ? AllLayers() : network.AllNodes();
}

std::vector<int> AgentSettings::SelectNeurons(std::string_view selection) const {
  return selection.empty() ? std::vector<int>() : SelectChannels(AllLayers(), selection);
}

AgentControls ChangeControls(const AgentSettings& settings, const Settings& changes) {
  AgentControls controls = ReadSettings(changes, settings.controls);
  try {
    settings.SelectNeurons(controls.silenced);
  } catch (const UserError& error) {
    throw KeyError("silenced", error.what());
  }
  return controls;
}

}  // namespace spikeloop
