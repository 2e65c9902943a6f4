#include "spikeloop/envs/gymnasium/python/gymnasium_settings.h"

#include <filesystem>
#include <nlohmann/json.hpp>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop::gymnasium {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::size_t kArgumentBytes = 16 << 10;  ///< They must fit into an offer's summary.

Json UnquotedValue(const std::string& text) {
  Json value;
  const auto attempt = [&](auto parse) {
    try {
      if (value.is_null()) value = parse(text);
    } catch (const UserError&) {  // It is of another type.
    }
  };
  attempt(ParseFlag);
  if (text.find('.') == std::string::npos) {
    attempt(ParseInteger);
    attempt(ParseSeed);
  }
  attempt(ParseNumber);
  return value.is_null() ? Json(text) : value;
}

Json ArgumentOf(const ConfigNode& node) {
  for (const std::string& text : {node.name, node.text}) {
    if (Utf8(text) != text) node.Fail("this is not UTF-8 text; save the config as UTF-8");
  }
  if (node.kind == ConfigNode::Kind::kEmpty) return nullptr;
  if (node.kind == ConfigNode::Kind::kScalar)
    return node.quoted ? Json(node.text) : UnquotedValue(node.text);
  if (node.kind == ConfigNode::Kind::kList) {
    Json list = Json::array();
    for (const ConfigNode& child : node.children) list.push_back(ArgumentOf(child));
    return list;
  }
  Json::object_t map;
  map.reserve(node.children.size());
  for (const ConfigNode& child : node.children) map.emplace_back(child.name, ArgumentOf(child));
  return map;
}

ConfigNode NodeOf(const Json& value) {
  if (value.is_null()) return {};
  if (value.is_string()) {
    ConfigNode node = ConfigNode::Scalar(value);
    node.quoted = true;
    return node;
  }
  if (value.is_primitive()) {
    std::string text = value.dump();
    // Without a point, 1e+16 would be read back as a whole number.
    if (value.is_number_float() && text.find('.') == std::string::npos)
      text.insert(text.find('e'), ".0");
    return ConfigNode::Scalar(text);
  }
  ConfigNode node = value.is_array() ? ConfigNode::List() : ConfigNode::Map();
  for (const auto& item : value.items())
    node.Add(value.is_array() ? "" : item.key(), NodeOf(item.value()));
  return node;
}

void CheckId(const ConfigNode& id) {
  const std::string_view text = id.text;
  if (const std::size_t colon = text.rfind(':'); colon != std::string::npos) {
    id.Fail(
        fmt::format("a config cannot name a module to import. Write the id as {}, and pass {} "
                    "to --import",
                    Quote(text.substr(colon + 1)), Quote(text.substr(0, colon))));
  }
  // These ids pass an argument on to the old Gym, as an id that may name a module.
  if (text.starts_with("GymV21Environment") || text.starts_with("GymV26Environment")) {
    id.Fail(
        "this environment imports a module that its arguments name, which a config cannot do. "
        "Register it in a module of yours, and pass that to --import");
  }
  if (text.empty() || Printable(text) != text)
    id.Fail("expected the id of an environment, such as CartPole-v1");
}

Range ReadAttribute(const ConfigNode& node) {
  node.Locating([&] { CheckName(node.name, node.name); });
  if (node.kind != ConfigNode::Kind::kList || node.children.size() != 2)
    node.Fail("expected the least and the greatest value, as in [0, 30]");
  const std::string& min = node.children[0].AsText();
  const std::string& max = node.children[1].AsText();
  return node.Locating([&] { return Range{ParseNumber(min), ParseNumber(max)}; });
}

}  // namespace

void GymnasiumSettings::Declare(Fields& fields) {
  if (robot) {
    robot->Declare(fields);
  } else {
    fields.Text("id", id, "The environment's id, such as CartPole-v1. It must be given.");
  }
  fields.Integer("frame_ticks", frame_ticks, {1, limits::kFrameTicks}, "ticks",
                 "The length of one step of the environment.");
  fields.Integer("probe_steps", probe_steps, {0, 1'000'000}, "steps",
                 "The random steps from which the ranges of the observation are found. Lower it "
                 "for a slow environment.");
  fields.Number("timeout", timeout, {0.1, 1e6}, "s",
                "The environment counts as hung if it takes longer to start, or for one step.");
}

std::string GymnasiumSettings::Summary() const {
  const GymnasiumSettings usual;
  if (robot) {
    const Settings defaults = ValuesOf(GymnasiumSettings{.robot = MujocoSettings()});
    Json body;
    for (const auto& [name, value] : ValuesOf(*this)) {
      if (value != defaults.at(name) && name != "timeout") body[name] = value;
    }
    return std::string(kMujocoSummaryStart) + body.dump();
  }
  Json body = {{"id", id}};
  if (frame_ticks != usual.frame_ticks) body["frame_ticks"] = frame_ticks;
  if (probe_steps != usual.probe_steps) body["probe_steps"] = probe_steps;
  if (arguments != usual.arguments) body["arguments"] = Json::parse(arguments);
  for (const auto& [name, range] : attributes) body["attributes"][name] = {range.min, range.max};
  return std::string(kSummaryStart) + body.dump();
}

std::string ArgumentsAsJson(const ConfigNode& arguments) {
  return arguments.AsMap().empty() ? "{}" : ArgumentOf(arguments).dump();
}

GymnasiumSettings ReadGymnasiumSettings(const ConfigNode& body) {
  if (body.kind == ConfigNode::Kind::kScalar)
    body.Fail("give the environment's id too, as in {kind: gymnasium, id: CartPole-v1}");
  auto settings = body.Read<GymnasiumSettings>({"kind", "arguments", "attributes"});
  CheckId(body.Get("id"));
  if (const ConfigNode* arguments = body.Find("arguments")) {
    settings.arguments = ArgumentsAsJson(*arguments);
    if (settings.arguments.size() > kArgumentBytes)
      arguments->Fail(fmt::format("the limit is {} bytes", kArgumentBytes));
  }
  if (const ConfigNode* attributes = body.Find("attributes")) {
    for (const ConfigNode& node : attributes->AsMap())
      settings.attributes[node.name] = ReadAttribute(node);
  }
  return settings;
}

GymnasiumSettings ReadMujocoSettings(const ConfigNode& body) {
  if (body.kind == ConfigNode::Kind::kScalar)
    body.Fail("give the model's file too, as in {kind: mujoco, model: my_robot.xml}");
  const ConfigNode& model = body.Get("model");
  GymnasiumSettings settings{.robot = MujocoSettings()};
  Settings values;
  for (const SettingSpec& spec : SpecsOf(settings)) {
    const ConfigNode* node = body.Find(spec.name);
    if (node == nullptr) continue;
    values[spec.name] = node == &model ? FindModel(model) : node->AsText();
    if (Utf8(node->text) != node->text)
      node->Fail("this is not UTF-8 text; save the config as UTF-8");
  }
  settings = body.Locating([&] { return ReadSettings(values, settings); });
  settings.id = std::filesystem::path(values.at("model")).stem();
  if (!settings.robot->site.empty() && settings.robot->task != MujocoSettings::Task::kReach)
    body.Get("site").Fail("only the task reach has a site");
  return settings;
}

ConfigNode ToConfig(const GymnasiumSettings& settings) {
  ConfigNode body = ConfigNode::Map();
  body.Add("kind", ConfigNode::Scalar(std::string(settings.robot ? kMujocoKind : kKind)));
  for (const ConfigNode& child : ConfigNode::Of(settings).children) body.Add(child.name, child);
  if (settings.robot) return body;
  body.Add("arguments", NodeOf(Json::parse(settings.arguments)));
  ConfigNode& attributes = body.Add("attributes", ConfigNode::Map());
  for (const auto& [name, range] : settings.attributes)
    attributes.Add(name, NodeOf(Json::array({range.min, range.max})));
  return body;
}

}  // namespace spikeloop::gymnasium
