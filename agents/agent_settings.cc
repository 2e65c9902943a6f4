#include "spikeloop/agents/agent_settings.h"

namespace spikeloop {
namespace {

const std::vector<std::string> kRuleNames = {"policy_gradient", "actor_critic", "none",
                                             "supervised",      "entropy",      "composite"};

bool IsTaught(RuleKind rule) {
  return rule == RuleKind::kSupervised || rule == RuleKind::kComposite;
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
  fields.Choice("rule", rule, kRuleNames,
                "How the motor layer learns, and each other that names no rule of its own.");
  network.Declare(fields);
  controls.Declare(fields);
}

RuleKind AgentSettings::RuleOf(int layer) const {
  const std::array by_layer_rule = {rule,
                                    RuleKind::kPolicyGradient,
                                    RuleKind::kSupervised,
                                    RuleKind::kEntropy,
                                    RuleKind::kComposite,
                                    RuleKind::kNone};
  return layer < std::ssize(network.layers)
             ? by_layer_rule[static_cast<int>(network.layers[layer].rule)]
             : rule;
}

void AgentSettings::Check() const {
  network.Check();
  std::vector<bool> has_teacher(network.layers.size() + 1);
  for (std::size_t i = 0; i < network.links.size(); ++i) {
    const LinkSettings& link = network.links[i];
    const int layer = network.IndexOf(link.to);
    const RuleKind own = RuleOf(layer);
    const bool teaches = link.input == Input::kTeaching;
    const bool reinforces = link.input == Input::kReward || link.input == Input::kPunishment;
    if (teaches) has_teacher[layer] = true;
    // The control without learning keeps its wiring.
    if (own == RuleKind::kNone) continue;
    if ((teaches && !IsTaught(own)) || (reinforces && own != RuleKind::kPolicyGradient)) {
      throw KeyError(fmt::format("links.{}.input", i),
                     fmt::format("layer '{}' learns by {}, which takes no link to this input; give "
                                 "it the rule {}",
                                 link.to, kRuleNames[static_cast<int>(own)],
                                 teaches ? "supervised or composite" : "policy_gradient"));
    }
  }
  for (int layer = 0; layer < std::ssize(has_teacher); ++layer) {
    if (!IsTaught(RuleOf(layer)) || has_teacher[layer]) continue;
    throw KeyError("links",
                   fmt::format("layer '{}' has no teacher; add a link with input: teaching",
                               network.AllLayers()[layer].name));
  }
}

AgentSettings ReadAgentSettings(const ConfigNode& node) {
  auto settings = node.Read<AgentSettings>({"kernels", "layers", "links", "policy_gradient",
                                            "actor_critic", "supervised", "entropy", "composite"});
  node.ReadList("kernels", settings.network.kernels);
  node.ReadList("layers", settings.network.layers);
  node.ReadList("links", settings.network.links);
  node.ReadSection("policy_gradient", settings.policy_gradient);
  node.ReadSection("actor_critic", settings.actor_critic);
  node.ReadSection("supervised", settings.supervised);
  node.ReadSection("entropy", settings.entropy);
  node.ReadSection("composite", settings.composite);
  node.Locating([&] {
    settings.Check();
    ChangeControls(settings, {});
  });
  return settings;
}

ConfigNode ToConfig(const AgentSettings& settings) {
  ConfigNode node = ConfigNode::Of(settings);
  node.Add("kernels", ConfigNode::ListOf(settings.network.kernels));
  node.Add("layers", ConfigNode::ListOf(settings.network.layers));
  node.Add("links", ConfigNode::ListOf(settings.network.AllLinks()));
  node.Add("policy_gradient", ConfigNode::Of(settings.policy_gradient));
  node.Add("actor_critic", ConfigNode::Of(settings.actor_critic));
  node.Add("supervised", ConfigNode::Of(settings.supervised));
  node.Add("entropy", ConfigNode::Of(settings.entropy));
  node.Add("composite", ConfigNode::Of(settings.composite));
  return node;
}

AgentControls ChangeControls(const AgentSettings& settings, const Settings& changes) {
  AgentControls controls = ReadSettings(changes, settings.controls);
  try {
    settings.network.SelectNeurons(controls.silenced);
  } catch (const UserError& error) {
    throw KeyError("silenced", error.what());
  }
  return controls;
}

}  // namespace spikeloop
