// A config as a tree of maps, lists and single values. Each node remembers where it was written, so
// that an error can name the file, the line and the key.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/error.h"
#include "spikeloop/core/settings.h"

namespace spikeloop {

/// One value of a config, with all the values below it.
struct ConfigNode {
  enum class Kind { kEmpty, kScalar, kList, kMap };

  Kind kind = Kind::kEmpty;
  std::string name;    ///< The node's key, if its parent is a map.
  std::string text;    ///< The value, if the node is a scalar.
  std::string origin;  ///< Where it was written: "grid3.yaml:12", or a --set flag.
  std::string path;    ///< Its place in the tree, such as "agent.layers.0.neurons".
  std::vector<ConfigNode> children;
  /// Whether the scalar is in quotes. That matters only where no setting declares its type.
  bool quoted = false;

  static ConfigNode Scalar(std::string text);
  static ConfigNode List();
  static ConfigNode Map();
  /// Makes a map of `values`, with its keys in the order of `specs`.
  static ConfigNode Map(const std::vector<SettingSpec>& specs, const Settings& values);
  /// Makes a map of the declared members of a settings struct (see core/settings.h).
  template <class Struct>
  static ConfigNode Of(const Struct& settings) {
    return Map(SpecsOf(settings), ValuesOf(settings));
  }

  /// Makes a list with one such map for each item.
  template <class Struct>
  static ConfigNode ListOf(const std::vector<Struct>& items) {
    ConfigNode list = List();
    for (const Struct& item : items) list.Add(Of(item));
    return list;
  }

  /// Appends `child` to a map under `key`, or without a key to a list. Returns the new child.
  ConfigNode& Add(std::string key, ConfigNode child);
  ConfigNode& Add(ConfigNode child) { return Add("", std::move(child)); }

  /// Appends to a map each of `values` that differs from its default in `specs`.
  void AddChanged(const std::vector<SettingSpec>& specs, const Settings& values);

  // These accessors throw UserError if the node is of another kind. An empty node counts as an
  // empty map or list.
  const std::string& AsText() const;
  const std::vector<ConfigNode>& AsList() const;
  const std::vector<ConfigNode>& AsMap() const;
  /// Returns this map's child of that key, or null if there is none.
  const ConfigNode* Find(std::string_view key) const;
  /// Does the same as Find, but throws UserError if the key is missing.
  const ConfigNode& Get(std::string_view key) const;

  /// Returns the text of each key of this map that `specs` declares, with a list of rows joined
  /// into lines. Keys among `sections` are skipped, for the caller to read. Any other key is
  /// refused with a UserError.
  Settings ReadValues(const std::vector<SettingSpec>& specs,
                      const std::vector<std::string>& sections = {}) const;
  /// Reads this map into a settings struct, and checks each value. Members that the map leaves out
  /// keep their values from `base`. `sections` means the same as in ReadValues.
  template <class Struct>
  Struct Read(const std::vector<std::string>& sections = {}, const Struct& base = {}) const {
    const Settings values = ReadValues(SpecsOf<Struct>(), sections);
    return Locating([&] { return ReadSettings(values, base); });
  }
  /// Reads the map under `key` into `section`. If there is no such key, `section` is unchanged.
  template <class Struct>
  void ReadSection(std::string_view key, Struct& section) const {
    if (const ConfigNode* node = Find(key)) section = node->Read({}, section);
  }
  /// Replaces `items` with the list under `key`. If there is no such key, `items` is unchanged.
  template <class Struct>
  void ReadList(std::string_view key, std::vector<Struct>& items) const {
    const ConfigNode* list = Find(key);
    if (list == nullptr) return;
    items.clear();
    for (const ConfigNode& item : list->AsList()) items.push_back(item.Read<Struct>());
  }

  /// Throws a UserError about this node, with the message "FILE:LINE: PATH: reason".
  [[noreturn]] void Fail(std::string_view reason) const;

  /// Runs `work` and returns its result. If it throws UserError, the error is thrown again with
  /// this node's file, line and path. A KeyError gets those of the child that it names.
  template <class Work>
  auto Locating(Work work) const {
    try {
      return work();
    } catch (const KeyError& error) {
      FailAt(error);
    } catch (const UserError& error) {
      Fail(error.what());
    }
  }

  /// Puts `value` at the dotted path `where`, and creates any maps that are missing on the way. A
  /// step of the path selects an item of a list by its `name`, its `phase` or its index. Call
  /// SetPaths afterwards, because the new nodes do not know their paths yet.
  void Set(std::string_view where, ConfigNode value);

  /// Sets `path` in this node to `own_path`, and derives the paths of all the nodes below it.
  void SetPaths(std::string own_path = "");

 private:
  [[noreturn]] void FailAt(const KeyError& error) const;
};

/// Describes the first difference between two trees as "PATH is A there, and B here". Returns
/// nothing if they are equal.
std::optional<std::string> FirstDifference(const ConfigNode& there, const ConfigNode& here);

}  // namespace spikeloop
