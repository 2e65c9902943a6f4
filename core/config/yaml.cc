#include "spikeloop/core/config/yaml.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <bit>
#include <functional>
#include <map>
#include <set>
#include <span>
#include <sstream>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/encoding.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

using Kind = ConfigNode::Kind;

/// Says where a line (counted from 1) is, for error messages.
using Placer = std::function<std::string(int line)>;

/// yaml-cpp takes some control characters for the end of the file, and would silently skip the
/// rest.
std::string Normalize(std::string_view bytes, const Placer& place) {
  std::string text;
  try {
    text = DecodeText(bytes);
  } catch (const UserError& error) {
    throw UserError("{}: {}", place(1), error.what());
  }
  int line = 1;
  for (const char& c : text) {
    if (c == '\n') {
      ++line;
    } else if (static_cast<unsigned char>(c) < ' ' && c != '\t') {
      throw UserError("{}: the control character {} does not belong in a config", place(line),
                      Quote({&c, 1}));
    }
  }
  // yaml-cpp notices a quote that is never closed only if the input ends in the middle of a line.
  return text + "\n#";
}

/// Inside brackets, yaml-cpp refuses a question mark within an unquoted value, which YAML allows.
/// So the parser sees this text in its place. No config has control characters of its own.
constexpr std::string_view kHiddenQuestionMark = "\x1f\x01\x1f";

std::string HideQuestionMarks(std::string_view text) {
  std::string hidden;
  for (char c : text) {
    const bool within_word =
        !hidden.empty() && std::string_view(" \t\n[{,").find(hidden.back()) == std::string::npos;
    hidden += c == '?' && within_word ? kHiddenQuestionMark : std::string_view(&c, 1);
  }
  return hidden;
}

/// Undoes HideQuestionMarks. yaml-cpp also turns the escapes \_ and \N into single bytes, and in a
/// config that is `utf8` they get their missing first byte here.
std::string RestoreScalar(std::string_view value, bool utf8) {
  std::string text;
  int bytes_to_come = 0;  // Of the present character.
  for (std::size_t i = 0; i < value.size(); ++i) {
    if (value.substr(i).starts_with(kHiddenQuestionMark)) {
      text += '?';
      i += kHiddenQuestionMark.size() - 1;
      continue;
    }
    const int leading_ones = std::countl_one(static_cast<unsigned char>(value[i]));
    if (utf8 && leading_ones == 1 && bytes_to_come <= 0) text += '\xc2';
    bytes_to_come = (leading_ones == 1 ? bytes_to_come : leading_ones) - 1;
    text += value[i];
  }
  return text;
}

/// Builds the tree from the parser's events, which is where limits can be kept as it grows.
class Builder : public YAML::EventHandler {
 public:
  Builder(Placer place, bool utf8) : place_(std::move(place)), utf8_(utf8) {}

  ConfigNode TakeRoot() { return std::exchange(root_, {}); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    Attach(Start(Kind::kEmpty, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    ConfigNode node = Start(Kind::kScalar, mark);
    node.text = RestoreScalar(value, utf8_);
    node.quoted = tag == "!" || tag == "tag:yaml.org,2002:str";
    Attach(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const ConfigNode here = Start(Kind::kEmpty, mark);
    if (!anchors_.contains(anchor)) here.Fail("an alias cannot stand inside its own anchor");
    Charge(anchors_.at(anchor), std::ssize(open_), here);
    Attach(anchors_.at(anchor), YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(Start(Kind::kList, mark), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open_.emplace_back(Start(Kind::kMap, mark), anchor);
  }
  void OnSequenceEnd() override { Close(); }
  void OnMapEnd() override { Close(); }

 private:
  ConfigNode Start(Kind kind, const YAML::Mark& mark) {
    ConfigNode node{.kind = kind, .origin = place_(mark.line + 1)};
    Charge(node, std::ssize(open_), node);
    return node;
  }

  /// Counts `node` and all below it against the limits.
  void Charge(const ConfigNode& node, std::ptrdiff_t depth, const ConfigNode& blamed) {
    bytes_ += node.name.size() + node.text.size();
    if (depth > limits::kConfigDepth) {
      blamed.Fail(fmt::format("nested deeper than the limit of {}", limits::kConfigDepth));
    }
    if (++nodes_ > limits::kConfigNodes || bytes_ > 4 * limits::kConfigBytes) {
      blamed.Fail(fmt::format("larger than the limit of {} values and {} bytes, aliases expanded",
                              limits::kConfigNodes, 4 * limits::kConfigBytes));
    }
    for (const ConfigNode& child : node.children) Charge(child, depth + 1, blamed);
  }

  void Close() {
    auto [node, anchor] = std::move(open_.back());
    open_.pop_back();
    if (node.kind == Kind::kMap) PairUp(node);
    Attach(std::move(node), anchor);
  }

  void Attach(ConfigNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) anchors_[anchor] = node;
    if (open_.empty()) {
      root_ = std::move(node);
    } else {
      open_.back().first.children.push_back(std::move(node));
    }
  }

  /// Turns a map's alternating keys and values into named children, and expands its merge keys.
  /// Merged keys stand where the merge key stood, since the order of a study's keys has a meaning.
  static void PairUp(ConfigNode& map) {
    std::vector<ConfigNode> items = std::exchange(map.children, {});
    std::map<std::string, std::size_t> positions;
    const auto put = [&](const std::string& name, ConfigNode value, bool replaces) {
      const auto [position, added] = positions.emplace(name, map.children.size());
      value.name = name;
      if (added) {
        map.children.push_back(std::move(value));
      } else if (replaces) {
        map.children[position->second] = std::move(value);
      }
    };
    std::map<std::string, std::string> seen;
    for (std::size_t i = 0; i + 1 < items.size(); i += 2) {
      const ConfigNode& key = items[i];
      ConfigNode& value = items[i + 1];
      if (key.kind != Kind::kScalar) key.Fail("a key must be a plain word");
      if (const auto [first, added] = seen.emplace(key.text, key.origin); !added) {
        key.Fail(
            fmt::format("duplicate key {}, first at {}; keep one", Quote(key.text), first->second));
      }
      value.origin = key.origin;
      if (key.text != "<<") {
        put(key.text, std::move(value), /*replaces=*/true);
        continue;
      }
      for (const ConfigNode& source :
           value.kind == Kind::kList ? std::span(value.children) : std::span(&value, 1)) {
        for (const ConfigNode& child : source.AsMap()) put(child.name, child, /*replaces=*/false);
      }
    }
  }

  Placer place_;
  bool utf8_;
  std::vector<std::pair<ConfigNode, YAML::anchor_t>> open_;
  std::map<YAML::anchor_t, ConfigNode> anchors_;
  ConfigNode root_;
  int nodes_ = 0;
  std::size_t bytes_ = 0;
};

/// yaml-cpp's own words, such as "illegal map value", miss the causes that cannot be seen. It often
/// notices them one line late.
std::string ExplainSyntax(const YAML::Exception& error, const std::string& text,
                          const Placer& place) {
  if (error.msg == YAML::ErrorMsg::EOF_IN_SCALAR) {
    return fmt::format("{}: not valid YAML: a quote on this line or above it is never closed",
                       place(error.mark.line - text.ends_with("\n\n#")));
  }
  std::istringstream lines(text);
  std::string line;
  for (int number = 1; number <= error.mark.line + 1 && std::getline(lines, line); ++number) {
    if (number < error.mark.line) continue;
    line = line.substr(0, line.find('#'));
    const char* cause = nullptr;
    if (line.find('\t') < line.find_first_not_of(" \t"))
      cause = "a tab indents this line; use spaces";
    if (line.find("\xc2\xa0") != std::string::npos)
      cause = "it has a no-break space; use a plain one";
    if (line.starts_with("```")) cause = "remove the Markdown fence";
    if (cause != nullptr) return fmt::format("{}: not valid YAML: {}", place(number), cause);
  }
  return fmt::format("{}: not valid YAML: {}", place(error.mark.line + 1), Printable(error.msg));
}

ConfigNode Parse(std::string_view bytes, const Placer& place) {
  if (bytes.size() > limits::kConfigBytes) {
    throw UserError(Refusal::kOverLimit, "{}: larger than the limit of {} bytes", place(1),
                    limits::kConfigBytes);
  }
  const std::string text = Normalize(bytes, place);
  std::istringstream input(HideQuestionMarks(text));
  Builder builder(place, Utf8(text) == text);
  try {
    YAML::Parser parser(input);
    ConfigNode root =
        parser.HandleNextDocument(builder) ? builder.TakeRoot() : ConfigNode{.origin = place(1)};
    // A doubled "---" at the top gives an empty document before the real one.
    if (root.kind == Kind::kEmpty && parser.HandleNextDocument(builder)) root = builder.TakeRoot();
    // A closing "---" gives one empty document. A stray "," gives them without end.
    for (int extra = 0; parser.HandleNextDocument(builder); ++extra) {
      const ConfigNode rest = builder.TakeRoot();
      if (rest.kind != Kind::kEmpty || extra > 0) {
        rest.Fail("a second document or stray text starts here; a config is one YAML document");
      }
    }
    return root;
  } catch (const YAML::Exception& error) {
    throw UserError("{}", ExplainSyntax(error, text, place));
  }
}

void Emit(const ConfigNode& node, YAML::Emitter& out) {
  if (node.kind == Kind::kScalar) {
    if (node.quoted) out << YAML::DoubleQuoted;
    out << node.text;
    return;
  }
  if (node.kind == Kind::kEmpty) {
    out << YAML::Null;
    return;
  }
  const bool is_list = node.kind == Kind::kList;
  if (node.children.empty()) out << YAML::Flow;
  out << (is_list ? YAML::BeginSeq : YAML::BeginMap);
  for (const ConfigNode& child : node.children) {
    if (!is_list) out << YAML::Key << child.name << YAML::Value;
    Emit(child, out);
  }
  out << (is_list ? YAML::EndSeq : YAML::EndMap);
}

}  // namespace

ConfigNode ParseYaml(std::string_view bytes, const std::string& file) {
  ConfigNode root = Parse(bytes, [&](int line) { return fmt::format("{}:{}", file, line); });
  root.SetPaths();
  return root;
}

void ApplyOverride(ConfigNode& root, std::string_view assignment) {
  std::string origin = "--set " + Quote(assignment);
  const std::size_t equals = assignment.find('=');
  if (equals == std::string_view::npos) {
    throw UserError("{}: expected PATH=VALUE, such as agent.kappa=0.2", origin);
  }
  root.Set(assignment.substr(0, equals),
           Parse(assignment.substr(equals + 1), [&](int /*line*/) { return origin; }));
  root.SetPaths();
}

std::string FormatYaml(const ConfigNode& root) {
  YAML::Emitter out;
  Emit(root, out);
  return std::string(out.c_str()) + "\n";
}

}  // namespace spikeloop
