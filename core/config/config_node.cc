#include "spikeloop/core/config/config_node.h"

#include <algorithm>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

using Kind = ConfigNode::Kind;

std::string Describe(const ConfigNode& node) {
  switch (node.kind) {
    case Kind::kEmpty:
      return "nothing";
    case Kind::kScalar:
      return Quote(node.text);
    case Kind::kList:
      return "a list";
    case Kind::kMap:
      break;
  }
  return "keys and values";
}

/// The child that one step of a dotted path names, or null. `labels` gets what would match.
template <class Node>
Node* Descend(Node& parent, std::string_view step, std::vector<std::string>& labels) {
  if (parent.kind != Kind::kList) return FindNamed(parent.children, step);
  for (Node& item : parent.children) {
    for (const char* key : {"name", "phase"}) {
      if (const ConfigNode* label = FindNamed(item.children, key)) {
        if (label->text == step) return &item;
        labels.push_back(Printable(label->text));
      }
    }
  }
  for (std::size_t i = 0; i < parent.children.size(); ++i) {
    if (labels.emplace_back(std::to_string(i)) == step) return &parent.children[i];
  }
  return nullptr;
}

/// Joins a list of rows into lines. Text is taken as it is.
std::string RowsOf(const ConfigNode& node) {
  const auto text_of = [](const ConfigNode& row) {
    if (row.kind == Kind::kEmpty)
      row.Fail("this is empty; put each row in quotes, because # begins a comment");
    return row.AsText();
  };
  if (node.kind != Kind::kList) return text_of(node);
  if (node.children.empty()) node.Fail("give at least one row");
  std::vector<std::string> rows;
  for (const ConfigNode& row : node.children) {
    if (Trim(rows.emplace_back(text_of(row))).empty()) row.Fail("this row is empty");
  }
  return Join(rows, "\n");
}

ConfigNode ListOfRows(std::string_view text) {
  ConfigNode list = ConfigNode::List();
  for (std::string_view row : Split(text, '\n')) {
    if (!row.empty()) list.Add(ConfigNode::Scalar(std::string(row))).quoted = true;
  }
  return list.children.empty() ? ConfigNode::Scalar("") : list;
}

}  // namespace

ConfigNode ConfigNode::Scalar(std::string text) {
  return {.kind = Kind::kScalar, .text = std::move(text)};
}

ConfigNode ConfigNode::List() { return {.kind = Kind::kList}; }

ConfigNode ConfigNode::Map() { return {.kind = Kind::kMap}; }

ConfigNode ConfigNode::Map(const std::vector<SettingSpec>& specs, const Settings& values) {
  ConfigNode map = Map();
  for (const SettingSpec& spec : specs) {
    if (!values.contains(spec.name)) continue;
    const std::string& text = values.at(spec.name);
    map.Add(spec.name, spec.has_rows() ? ListOfRows(text) : Scalar(text));
  }
  return map;
}

ConfigNode& ConfigNode::Add(std::string key, ConfigNode child) {
  child.name = std::move(key);
  return children.emplace_back(std::move(child));
}

void ConfigNode::AddChanged(const std::vector<SettingSpec>& specs, const Settings& values) {
  for (ConfigNode& child : Map(specs, values).children) {
    if (values.at(child.name) != FindNamed(specs, child.name)->default_value)
      children.push_back(std::move(child));
  }
}

const std::string& ConfigNode::AsText() const {
  if (kind != Kind::kScalar) Fail("expected a single value, got " + Describe(*this));
  return text;
}

const std::vector<ConfigNode>& ConfigNode::AsList() const {
  if (kind != Kind::kList && kind != Kind::kEmpty) Fail("expected a list, got " + Describe(*this));
  return children;
}

const std::vector<ConfigNode>& ConfigNode::AsMap() const {
  if (kind != Kind::kMap && kind != Kind::kEmpty) {
    Fail("expected keys and values ('key: value'), got " + Describe(*this));
  }
  return children;
}

const ConfigNode* ConfigNode::Find(std::string_view key) const { return FindNamed(AsMap(), key); }

const ConfigNode& ConfigNode::Get(std::string_view key) const {
  if (const ConfigNode* child = Find(key)) return *child;
  // A missing key is usually a misspelt one, and then that line is the one to show.
  for (const ConfigNode& child : children) {
    if (Resembles(child.name, key)) {
      child.Fail(fmt::format("unknown key {}; did you mean '{}'?", Quote(child.name), key));
    }
  }
  Fail(fmt::format("the key '{}' is missing", key));
}

Settings ConfigNode::ReadValues(const std::vector<SettingSpec>& specs,
                                const std::vector<std::string>& sections) const {
  Settings values;
  for (const ConfigNode& child : AsMap()) {
    if (std::find(sections.begin(), sections.end(), child.name) != sections.end()) continue;
    if (const SettingSpec* spec = FindNamed(specs, child.name)) {
      values[child.name] = spec->has_rows() ? RowsOf(child) : child.AsText();
      continue;
    }
    // In {a: 0,5} the comma ends the value, and the 5 becomes a key.
    if (child.kind == Kind::kEmpty &&
        child.name.find_first_not_of("0123456789") == std::string::npos) {
      child.Fail("a comma splits a number here; write 0.5 or 1_000");
    }
    std::vector<std::string> known = NamesOf(specs);
    known.insert(known.end(), sections.begin(), sections.end());
    child.Fail(UnknownName("key", child.name, known));
  }
  return values;
}

void ConfigNode::Fail(std::string_view reason) const {
  throw UserError("{}{}{}{}{}", origin, origin.empty() ? "" : ": ", Printable(path),
                  path.empty() ? "" : ": ", reason);
}

void ConfigNode::FailAt(const KeyError& error) const {
  const ConfigNode* node = this;
  for (std::string_view step : Split(error.key(), '.')) {
    std::vector<std::string> labels;
    const ConfigNode* child = Descend(*node, step, labels);
    if (child == nullptr) Fail(kind == Kind::kScalar ? error.reason() : error.what());
    node = child;
  }
  node->Fail(error.reason());
}

void ConfigNode::Set(std::string_view where, ConfigNode value) {
  const std::vector<std::string_view> steps = Split(where, '.');
  if (std::ssize(steps) > limits::kConfigDepth) value.Fail("the path has too many parts");
  ConfigNode* node = this;
  for (std::string_view step : steps) {
    if (step.empty()) value.Fail("expected PATH=VALUE, with a path such as agent.kappa");
    if (node->kind == Kind::kScalar) {
      value.Fail(
          fmt::format("{} is a single value, and has no {}", Quote(node->name), Quote(step)));
    }
    std::vector<std::string> labels;
    ConfigNode* child = Descend(*node, step, labels);
    if (child == nullptr) {
      if (node->kind == Kind::kList) value.Fail(UnknownName("item", step, labels));
      node->kind = Kind::kMap;
      child = &node->Add(std::string(step), {.origin = value.origin});
    }
    node = child;
  }
  value.name = node->name;
  *node = std::move(value);
}

void ConfigNode::SetPaths(std::string own_path) {
  path = std::move(own_path);
  for (std::size_t i = 0; i < children.size(); ++i) {
    // Cut short, or one long key would be copied into the path of every node below it.
    const std::string step =
        kind == Kind::kList ? std::to_string(i) : children[i].name.substr(0, limits::kNameLength);
    children[i].SetPaths(path.empty() ? step : fmt::format("{}.{}", path, step));
  }
}

std::optional<std::string> FirstDifference(const ConfigNode& there, const ConfigNode& here) {
  for (std::size_t i = 0; i < std::max(there.children.size(), here.children.size()); ++i) {
    const ConfigNode nothing;
    const ConfigNode& a = i < there.children.size() ? there.children[i] : nothing;
    const ConfigNode& b = i < here.children.size() ? here.children[i] : nothing;
    const std::string& name = a.name.empty() ? b.name : a.name;
    const std::string step = name.empty() ? std::to_string(i) : name;
    if (a.kind != b.kind || a.text != b.text || a.name != b.name) {
      return fmt::format("{} is {} there, and {} here", step, Describe(a), Describe(b));
    }
    if (const auto below = FirstDifference(a, b)) return step + "." + *below;
  }
  return std::nullopt;
}

}  // namespace spikeloop
