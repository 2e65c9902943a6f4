#include "spikeloop/experiment/terminal/reference.h"

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/core/text/table.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/catalog.h"
#include "spikeloop/experiment/config.h"
#include "spikeloop/experiment/models/spike_model.h"

namespace spikeloop {
namespace {

std::string DescribeValues(const SettingSpec& spec) {
  switch (spec.type) {
    case SettingType::kFlag:
      return "true, false";
    case SettingType::kChoice:
      return Join(spec.choices);
    case SettingType::kText:
      return "text";
    case SettingType::kInteger:
    case SettingType::kNumber:
      break;
  }
  const auto brief = [](double value) {
    std::string text = value == 0x1p64 ? "2^64 - 1" : fmt::format("{:g}", value);
    for (std::string_view padding : {"+0", "+"}) {
      if (const std::size_t at = text.find(padding); at != std::string::npos)
        text.erase(at, padding.size());
    }
    return text;
  };
  return fmt::format("{} to {}", brief(spec.range.min), brief(spec.range.max));
}

TableRow RowOf(const SettingSpec& spec) {
  return {spec.name, spec.default_value, DescribeValues(spec), spec.unit,
          spec.help + (spec.live ? " Live." : "")};
}

std::string PlainTable(const std::vector<SettingSpec>& specs) {
  if (specs.empty()) return "";
  std::vector<TableRow> rows = {{"", "setting", "default", "values", "unit"}};
  for (const SettingSpec& spec : specs) {
    TableRow& row = rows.emplace_back(1);
    for (const std::string& cell : RowOf(spec)) row.push_back(Printable(cell));
  }
  return FormatTable(rows);
}

std::string MarkdownSection(std::string_view heading, std::string_view text,
                            const std::vector<SettingSpec>& specs) {
  std::string section = fmt::format("\n{}\n", heading);
  if (!text.empty()) section += fmt::format("\n{}\n", text);
  if (!specs.empty())
    section += "\n| Setting | Default | Values | Unit | Meaning |\n|---|---|---|---|---|\n";
  for (const SettingSpec& spec : specs) {
    TableRow row = RowOf(spec);
    row[0] = "`" + row[0] + "`";
    section += "| " + Join(row, " | ") + " |\n";
  }
  return section;
}

std::string RuleSection(const RuleType& rule) {
  std::string text = rule.summary;
  if (!rule.uses.empty())
    text += fmt::format(" It also reads `agent.{}`.", Join(rule.uses, "` and `agent."));
  if (rule.own_layers)
    text += " It has a network of its own, and ignores the network that the config describes.";
  return MarkdownSection(rule.specs.empty() ? fmt::format("### The rule `{}`", rule.name)
                                            : fmt::format("### `agent.{}`", rule.name),
                         text, rule.specs);
}

std::string DescribePorts(const Ports& ports) { return Printable(Join(PortRanges(ports))); }

}  // namespace

std::string FormatBodies(const Catalog& catalog) {
  std::string text;
  for (const BodyDescription& body : catalog.bodies) {
    text += fmt::format("{}{}: {}\n  sensors: {}\n  actuators: {}\n{}\n", Printable(body.kind),
                        body.hosted ? " (hosted)" : "", Printable(body.summary),
                        DescribePorts(body.wiring.sensors), DescribePorts(body.wiring.actuators),
                        PlainTable(body.specs));
  }
  return text +
         "In a config, {kind: gymnasium, id: ID} makes a body of any Gymnasium environment.\n"
         "A live setting can be changed by a fault: spikeloop fault add SESSION setting body/NAME "
         "--set value=V\n";
}

std::string FormatFaultKinds(const Catalog& catalog) {
  std::string text;
  for (const FaultKindDescription& kind : catalog.fault_kinds) {
    text += fmt::format("{}: {}\n{}\n", Printable(kind.name), Printable(kind.summary),
                        PlainTable(kind.specs));
  }
  return text + "Every kind also takes:\n" + PlainTable(catalog.common_fault_specs);
}

std::string FormatReference() {
  std::string page =
      "# Settings\n\n`spikeloop reference` prints this page from the declarations in the code. "
      "[Configs](config.md) shows how\nthe sections fit together. A live setting can change during "
      "a run: a "
      "body's by a fault of the kind\n`setting`, the agent's by an `agent` event.\n";
  page += MarkdownSection("## Top level", "", SpecsOf<Config>());
  page += MarkdownSection("## Each item of `timeline`", "", SpecsOf<PhaseConfig>());
  page += MarkdownSection("## `agent`", "", SpecsOf<AgentSettings>());
  for (const RuleType& rule : RuleTypes()) page += RuleSection(rule);
  page += MarkdownSection("### Each item of `agent.kernels`",
                          "By default there are three, with peaks at 1.8, 3.3 and 9.3 ticks.",
                          SpecsOf<KernelSettings>());
  page += MarkdownSection("### Each item of `agent.layers`", "", SpecsOf<LayerSettings>());
  page += MarkdownSection("### Each item of `agent.links`", "", SpecsOf<LinkSettings>());
  page += MarkdownSection("### Each item of `agent.components`", "", SpecsOf<ComponentSettings>());
  for (const ComponentKind& kind : ComponentKinds())
    page += MarkdownSection(fmt::format("#### `{}`", kind.name), kind.summary, kind.specs);

  const Catalog catalog = MakeCatalog();
  page += "\n## Bodies\n";
  for (const BodyDescription& body : catalog.bodies) {
    page += MarkdownSection(fmt::format("### `{}`", body.kind), body.summary, body.specs);
  }
  page += MarkdownSection(fmt::format("### `{}`", gymnasium::kKind),
                          "[Any Gymnasium task](../guide/gymnasium-tasks.md). It also takes the "
                          "sections `arguments` and `attributes`.",
                          SpecsOf<gymnasium::GymnasiumSettings>());
  page +=
      MarkdownSection(fmt::format("### `{}`", gymnasium::kMujocoKind),
                      "[A robot of your own](../guide/robots.md). It also takes the live "
                      "settings of its model.",
                      SpecsOf(gymnasium::GymnasiumSettings{.robot = gymnasium::MujocoSettings()}));
  page += MarkdownSection("## Faults", "Every kind of fault takes these settings.",
                          catalog.common_fault_specs);
  for (const FaultKindDescription& kind : catalog.fault_kinds) {
    page += MarkdownSection(fmt::format("### `{}`", kind.name), kind.summary, kind.specs);
  }
  const TrainingSettings training;
  page += MarkdownSection("## `spikeloop train`",
                          "`supervised` and `neuron.kernels` are as in `agent`. The kernels have a "
                          "height of 1.",
                          SpecsOf(training));
  page += MarkdownSection("### `neuron`", "", SpecsOf(training.taught.neuron));
  return page;
}

}  // namespace spikeloop
