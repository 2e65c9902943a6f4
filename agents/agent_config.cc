// Converts AgentSettings to and from the `agent` section of a config, and describes that section.
#include "spikeloop/agents/agent_settings.h"
#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

ComponentSettings ReadComponent(const ConfigNode& node) {
  const std::string& name = node.Get("kind").AsText();
  const ComponentKind* kind = node.Locating([&] { return &FindComponentKind(name); });
  auto component = node.Read<ComponentSettings>(NamesOf(kind->specs));
  component.settings = node.ReadValues(kind->specs, NamesOf(SpecsOf<ComponentSettings>()));
  return component;
}

ConfigNode ToConfig(const ComponentSettings& component) {
  ConfigNode node = ConfigNode::Of(component);
  for (const SettingSpec& spec : FindComponentKind(component.kind).specs) {
    const auto given = component.settings.find(spec.name);
    node.Add(spec.name, ConfigNode::Scalar(given != component.settings.end() ? given->second
                                                                             : spec.default_value));
  }
  return node;
}

/// The path says all there is to say of where an edit's value stands.
void ForgetOrigins(ConfigNode& node) {
  node.origin.clear();
  for (ConfigNode& child : node.children) ForgetOrigins(child);
}

void Flatten(const ConfigNode& node, Settings& settings) {
  if (node.kind == ConfigNode::Kind::kScalar) settings[node.path] = node.text;
  for (const ConfigNode& child : node.children) Flatten(child, settings);
}

}  // namespace

AgentSettings ReadAgentSettings(const ConfigNode& node) {
  // Without its plug-in, a rule's section would be reported first, as a key that makes no sense.
  if (const ConfigNode* rule = node.Find("rule")) {
    const std::string& name = rule->AsText();
    node.Locating([&] { FindRuleType(name); });
  }
  std::vector<std::string> sections = {"kernels", "layers", "links", "components"};
  for (const RuleType& type : RuleTypes()) {
    if (!type.specs.empty()) sections.push_back(type.name);
  }
  auto settings = node.Read<AgentSettings>(sections);
  node.ReadList("kernels", settings.network.kernels);
  node.ReadList("layers", settings.network.layers);
  node.ReadList("links", settings.network.links);
  if (const ConfigNode* list = node.Find("components")) {
    for (const ConfigNode& item : list->AsList())
      settings.network.components.push_back(ReadComponent(item));
  }
  for (const RuleType& type : RuleTypes()) {
    const ConfigNode* section = node.Find(type.name);
    if (section == nullptr) continue;
    const Settings values = section->ReadValues(type.specs);
    section->Locating([&] { settings.SetSection(type.name, values); });
  }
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
  ConfigNode& components = node.Add("components", ConfigNode::List());
  for (const ComponentSettings& component : settings.network.components)
    components.Add(ToConfig(component));
  node.Add("links", ConfigNode::ListOf(settings.network.AllLinks()));
  for (const RuleType& type : RuleTypes()) {
    if (!type.specs.empty() && settings.ListsSection(type.name))
      node.Add(type.name, ConfigNode::Map(type.specs, settings.SectionOf(type.name)));
  }
  return node;
}

Settings FlatSettings(const AgentSettings& settings) {
  ConfigNode root = ToConfig(settings);
  root.SetPaths();
  Settings flat;
  Flatten(root, flat);
  return flat;
}

std::vector<SettingGroup> AgentSettingGroups() {
  std::vector<SettingGroup> groups = {{"", SpecsOf<AgentSettings>()}};
  for (const RuleType& type : RuleTypes()) {
    if (!type.specs.empty()) groups.push_back({type.name, type.specs});
  }
  groups.push_back({"kernels.*", SpecsOf<KernelSettings>()});
  groups.push_back({"layers.*", SpecsOf<LayerSettings>()});
  groups.push_back({"links.*", SpecsOf<LinkSettings>()});
  for (const ComponentKind& kind : ComponentKinds()) {
    std::vector<SettingSpec> specs = SpecsOf(ComponentSettings{.kind = kind.name});
    specs.insert(specs.end(), kind.specs.begin(), kind.specs.end());
    groups.push_back({"components.*", std::move(specs), kind.name, kind.summary, kind.has_input});
  }
  return groups;
}

std::vector<RuleDescription> DescribeRules() {
  std::vector<RuleDescription> rules;
  for (const RuleType& type : RuleTypes()) {
    RuleDescription rule{.name = type.name,
                         .summary = type.summary,
                         .sections = type.Sections(),
                         .own_network = type.own_layers != nullptr};
    for (int i = 0; i < kInputs; ++i) {
      const auto input = static_cast<Input>(i);
      if (type.Accepts(input)) rule.inputs.emplace_back(NameOf(input));
    }
    for (Input input : type.required_inputs) rule.required_inputs.emplace_back(NameOf(input));
    rules.push_back(std::move(rule));
  }
  return rules;
}

AgentSettings EditSettings(const AgentSettings& settings, const Settings& changes) {
  ConfigNode root = ToConfig(settings);
  for (const auto& [path, text] : changes) {
    const bool single = Trim(text).find_first_of("[{") != 0 && text.find('\n') == std::string::npos;
    ConfigNode value =
        single ? ConfigNode::Scalar(std::string(Trim(text))) : ParseYaml(text, Printable(path));
    ForgetOrigins(value);
    root.Set(path, std::move(value));
  }
  root.SetPaths();
  return ReadAgentSettings(root);
}

}  // namespace spikeloop
