#include "spikeloop/experiment/terminal/config_json.h"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/io/files.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/encoding.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/experiment/played_timeline.h"

namespace spikeloop {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kAnswerVersion = 1;
constexpr std::size_t kMostVariants = 10'000;
constexpr std::size_t kVariantsBytes = 64 << 20;

/// The node as text, a list, an object or null. `convert` gives the JSON of each child.
Json ValueAsJson(const ConfigNode& node, Json (*convert)(const ConfigNode&)) {
  if (node.kind == ConfigNode::Kind::kEmpty) return nullptr;
  if (node.kind == ConfigNode::Kind::kScalar) return Utf8(node.text);
  if (node.kind == ConfigNode::Kind::kList) {
    Json list = Json::array();
    for (const ConfigNode& child : node.children) list.push_back(convert(child));
    return list;
  }
  // The keys are distinct, so they are appended without the search that operator[] would make.
  Json::object_t map;
  map.reserve(node.children.size());
  for (const ConfigNode& child : node.children) map.emplace_back(Utf8(child.name), convert(child));
  return map;
}

/// Every value is text, except in a Gymnasium body's arguments, where "1" and 1 differ.
Json PlainJson(const ConfigNode& node) {
  Json json = ValueAsJson(node, PlainJson);
  const ConfigNode* kind = FindNamed(node.children, "kind");
  const ConfigNode* arguments = FindNamed(node.children, "arguments");
  if (kind != nullptr && kind->text == gymnasium::kKind && arguments != nullptr &&
      arguments->kind == ConfigNode::Kind::kMap) {
    json["arguments"] = Json::parse(gymnasium::ArgumentsAsJson(*arguments));
  }
  return json;
}

/// The number that a config would take this text for, or null.
Json NumberAsJson(const std::string& text) {
  const auto attempt = [&](auto parse) -> Json {
    try {
      return parse(text);
    } catch (const UserError&) {
      return nullptr;
    }
  };
  Json number = attempt(ParseNumber);
  if (number.is_null()) return number;
  Json whole = number > 0 ? attempt(ParseSeed) : attempt(ParseInteger);
  return whole.is_null() ? number : whole;
}

Json JsonWithLines(const ConfigNode& node) {
  Json json = {{"line", std::stoi(node.origin.substr(node.origin.rfind(':') + 1))}};
  json["value"] = ValueAsJson(node, JsonWithLines);
  if (node.kind == ConfigNode::Kind::kScalar) json["number"] = NumberAsJson(node.text);
  if (node.quoted) json["quoted"] = true;
  return json;
}

/// The path of the node that failed with "`origin`: `rest`", as ConfigNode::Fail words it.
std::string FailedPath(const ConfigNode& node, std::string_view origin, std::string_view rest) {
  std::string path = Printable(node.path);
  if (node.origin == origin && rest.starts_with(path + ": ")) return path;
  for (const ConfigNode& child : node.children) {
    if (path = FailedPath(child, origin, rest); !path.empty()) return path;
  }
  return "";
}

/// Takes a refusal apart. Its place is a line of `file`, one of the `overrides`, or nowhere.
Json RefusalAsJson(std::string_view message, const std::string& file,
                   const std::vector<std::string>& overrides, const ConfigNode& root) {
  Json error = {{"message", Utf8(message)}};
  for (const char* part : {"file", "line", "set", "key"}) error[part] = nullptr;
  std::string origin;
  const auto is_at = [&](const std::string& place) {
    if (origin.empty() && message.starts_with(place + ": ")) origin = place;
    return origin == place;
  };
  int line = 0;
  std::from_chars(message.begin() + std::min(file.size() + 1, message.size()), message.end(), line);
  if (is_at(fmt::format("{}:{}", file, line))) error.update({{"file", Utf8(file)}, {"line", line}});
  for (std::size_t i = 0; i < overrides.size(); ++i) {
    if (is_at("--set " + Quote(overrides[i]))) error["set"] = i;
  }
  if (!origin.empty()) {
    message.remove_prefix(origin.size() + 2);
    if (const std::string key = FailedPath(root, origin, message); !key.empty()) {
      error["key"] = key;
      message.remove_prefix(key.size() + 2);
    }
  }
  error["reason"] = Utf8(message);
  return {{"error", error}};
}

Json CheckedAsJson(const std::string& name, const std::vector<std::string>& overrides,
                   const ConfigChecker& check) {
  ConfigNode root;
  try {
    root = LoadConfigNode(name, overrides);
    const std::optional<Config> config = check(root);
    if (!config) return {{"config", PlainJson(root)}};
    Config played = *config;
    played.timeline = PlayedTimeline(*config);
    return {{"config", PlainJson(ToConfig(*config))},
            {"played_timeline", PlainJson(ToConfig(played).Get("timeline"))}};
  } catch (const UserError& error) {
    return RefusalAsJson(error.what(), name, overrides, root);
  }
}

std::vector<std::vector<std::string>> ReadVariants(const std::string& file) {
  const auto refuse = [&] {
    return UserError(R"({} must hold a JSON list of lists, such as [["agent.kappa=0.1"], []])",
                     file);
  };
  const auto shallow = [&](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    if (depth > 2) throw refuse();
    return true;
  };
  try {
    const Json variants = Json::parse(DecodeText(ReadFile(file, kVariantsBytes)), shallow);
    if (variants.size() > kMostVariants)
      throw UserError(Refusal::kOverLimit, "{}: the limit is {} variants", file, kMostVariants);
    return variants.get<std::vector<std::vector<std::string>>>();
  } catch (const Json::exception&) {
    throw refuse();
  }
}

/// JSON cannot carry other bytes, and a guess at their code page would misread them silently.
std::string Utf8TextOf(std::string_view bytes, const std::string& file) {
  std::string text = DecodeText(bytes);
  int number = 0;
  for (std::string_view line : Split(text, '\n')) {
    ++number;
    if (Utf8(line) != line)
      throw UserError("{}:{}: this is not UTF-8 text; save it as UTF-8", file, number);
  }
  return text;
}

std::string RefusalIn(const Json& answer) {
  return answer.contains("error") ? answer["error"]["message"].get<std::string>() : "";
}

JsonAnswer Versioned(const Json& answer) {
  Json document = {{"version", kAnswerVersion}};
  document.update(answer);
  return {document.dump() + "\n", RefusalIn(answer)};
}

}  // namespace

void JsonAnswer::Print(std::ostream& out) const {
  out << text << std::flush;
  if (!refusal.empty()) throw UserError("{}", refusal);
}

JsonAnswer CheckAsJson(const std::string& name, const std::vector<std::string>& overrides,
                       const ConfigChecker& check) {
  return Versioned(CheckedAsJson(name, overrides, check));
}

JsonAnswer CheckVariantsAsJson(const std::string& name, const std::vector<std::string>& overrides,
                               const std::string& variants_file, const ConfigChecker& check) {
  std::vector<std::vector<std::string>> variants;
  try {
    variants = ReadVariants(variants_file);
  } catch (const UserError& error) {
    return Versioned(RefusalAsJson(error.what(), variants_file, {}, {}));
  }
  Json answers = Json::array();
  std::string refusal;
  for (std::vector<std::string>& variant : variants) {
    variant.insert(variant.begin(), overrides.begin(), overrides.end());
    answers.push_back(CheckedAsJson(name, variant, check));
    if (refusal.empty()) refusal = RefusalIn(answers.back());
  }
  return {Versioned({{"variants", std::move(answers)}}).text, refusal};
}

JsonAnswer ParseAsJson(const std::string& file) {
  try {
    const std::string bytes = ReadFile(file, limits::kConfigBytes);
    const ConfigNode root = ParseYaml(bytes, file);
    const std::string text = Utf8TextOf(bytes, file);
    return Versioned({{"text", text}, {"root", JsonWithLines(root)}});
  } catch (const UserError& error) {
    return Versioned(RefusalAsJson(error.what(), file, {}, {}));
  }
}

}  // namespace spikeloop
