#include "spikeloop/agents/agent_settings.h"

namespace spikeloop {
namespace {

template <class Item>
void ReadList(const ConfigNode& agent, std::string_view key, std::vector<Item>& items) {
  const ConfigNode* list = agent.Find(key);
  if (list == nullptr) return;
  items.clear();
  for (const ConfigNode& item : list->AsList()) items.push_back(item.Read<Item>());
}

template <class Struct>
void ReadSection(const ConfigNode& agent, std::string_view key, Struct& section) {
  if (const ConfigNode* node = agent.Find(key)) section = node->Read<Struct>();
}

template <class Item>
ConfigNode ListOf(const std::vector<Item>& items) {
  ConfigNode list = ConfigNode::List();
  for (const Item& item : items) list.Add(ConfigNode::Of(item));
  return list;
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
  fields.Choice("rule", rule, {"policy_gradient", "actor_critic", "none"}, "The learning rule.");
  network.Declare(fields);
  controls.Declare(fields);
}

AgentSettings ReadAgentSettings(const ConfigNode& node) {
  auto settings =
      node.Read<AgentSettings>({"kernels", "layers", "links", "policy_gradient", "actor_critic"});
  ReadList(node, "kernels", settings.network.kernels);
  ReadList(node, "layers", settings.network.layers);
  ReadList(node, "links", settings.network.links);
  ReadSection(node, "policy_gradient", settings.policy_gradient);
  ReadSection(node, "actor_critic", settings.actor_critic);
  node.Locating([&] {
    settings.network.Check();
    ChangeControls(settings, {});
  });
  return settings;
}

ConfigNode ToConfig(const AgentSettings& settings) {
  ConfigNode node = ConfigNode::Of(settings);
  node.Add("kernels", ListOf(settings.network.kernels));
  node.Add("layers", ListOf(settings.network.layers));
  node.Add("links", ListOf(settings.network.AllLinks()));
  node.Add("policy_gradient", ConfigNode::Of(settings.policy_gradient));
  node.Add("actor_critic", ConfigNode::Of(settings.actor_critic));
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
