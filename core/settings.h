// A setting is declared once, in the method `Declare` of a plain struct whose initialisers are the
// defaults. Validation, the flag --set, the protocol's descriptions and the reference page all
// follow from that declaration:
//
//   struct DropSettings {
//     double probability = 0.5;
//     void Declare(Fields& fields) {
//       fields.Number("probability", probability, {0, 1}, "", "Chance that a spike is lost.");
//     }
//   };
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "spikeloop/core/io/archive.h"

namespace spikeloop {

/// The values of settings by name. They are text, which is how users type them, and how they are
/// sent and stored.
using Settings = std::map<std::string, std::string, std::less<>>;

enum class SettingType { kFlag, kInteger, kNumber, kChoice, kText };

/// The allowed values of a number. Both ends are included.
struct Range {
  double min = 0;
  double max = 0;

  bool operator==(const Range&) const = default;
};

/// Describes one setting to users, clients and editors.
struct SettingSpec {
  std::string name;
  SettingType type = SettingType::kNumber;
  std::string unit;
  std::string default_value;
  Range range;                       ///< Used only by kInteger and kNumber.
  std::vector<std::string> choices;  ///< Used only by kChoice.
  std::string help;
  bool live = false;  ///< Whether it can change while the body or agent that has it runs.

  /// The unit of a text whose lines are rows, as in a map. A config may write it as a list.
  static constexpr std::string_view kRows = "rows";
  bool has_rows() const { return type == SettingType::kText && unit == kRows; }

  bool operator==(const SettingSpec&) const = default;
};

/// Gives access by name to the declared members of one settings struct. It refers to those members,
/// so the struct must outlive it.
class Fields {
 public:
  Fields() = default;
  /// Collects the members that `settings->Declare` declares.
  template <class Struct>
  explicit Fields(Struct* settings) {
    settings->Declare(*this);
  }

  // Each of these declares one member as a setting, and returns this object so that Live can
  // follow.

  Fields& Flag(std::string name, bool& value, std::string help);
  Fields& Integer(std::string name, int& value, Range range, std::string unit, std::string help);
  Fields& Integer(std::string name, std::int64_t& value, Range range, std::string unit,
                  std::string help);
  Fields& Seed(std::string name, std::uint64_t& value, std::string help);
  Fields& Number(std::string name, double& value, Range range, std::string unit, std::string help);
  Fields& Text(std::string name, std::string& value, std::string help);
  /// Declares a text whose lines are rows. It may be longer than other settings.
  Fields& Rows(std::string name, std::string& value, std::string help);
  /// Declares an enum. `choices` has a name for each enumerator, in the order of their values.
  template <class Enum>
  Fields& Choice(const std::string& name, Enum& value, const std::vector<std::string>& choices,
                 const std::string& help) {
    return AddChoice(
        name, choices, help, [&value] { return static_cast<int>(value); },
        [&value](int index) { value = static_cast<Enum>(index); });
  }
  /// A choice that is kept as text, for a list of choices that can grow.
  Fields& Choice(std::string name, std::string& value, const std::vector<std::string>& choices,
                 std::string help);
  /// Marks the setting just declared as one that can change while its body or agent runs. A body's
  /// live settings must be numbers or flags, because a fault interpolates between two values.
  void Live() { fields_.back().spec.live = true; }

  /// Parses `values` into the members that they name. Throws KeyError for an unknown name or a bad
  /// value, and may have set other members by then.
  void Read(const Settings& values) const;
  /// Throws KeyError if a member is out of its range.
  void Check() const { Read(Values()); }

  /// Returns the present value of every member, as text.
  Settings Values() const;
  /// Describes every member. Each `default_value` is what the member held when it was declared.
  std::vector<SettingSpec> Specs() const;

  /// These two read and write the member that was declared at position `index`, without parsing or
  /// allocating. It must be a number or a flag (0 or 1). SetNumber rounds for a whole number or a
  /// flag, and does not check the range.
  double GetNumber(std::size_t index) const;
  void SetNumber(std::size_t index, double value) const;
  /// Returns the member that was declared at position `index`, as text.
  std::string GetText(std::size_t index) const { return fields_[index].get(); }

 private:
  struct Field {
    SettingSpec spec;
    std::function<std::string()> get;
    std::function<void(std::string_view)> set;
    std::variant<double*, bool*, int*, std::int64_t*, std::uint64_t*> number;
  };

  Fields& Add(Field field);
  template <class T, class Parse>
  Fields& AddBounded(SettingSpec spec, T& value, Parse parse);
  Fields& AddChoice(std::string name, std::vector<std::string> choices, std::string help,
                    std::function<int()> get, std::function<void(int)> set);

  std::vector<Field> fields_;
};

/// Returns `base` with the members that `values` names changed. Throws KeyError as Fields::Read
/// does.
template <class Struct>
Struct ReadSettings(const Settings& values, Struct base = {}) {
  Fields(&base).Read(values);
  return base;
}

/// Returns every declared member of a settings struct as text.
template <class Struct>
Settings ValuesOf(Struct settings) {
  return Fields(&settings).Values();
}

/// Describes the settings of a struct, with the members of `defaults` as their default values.
template <class Struct>
std::vector<SettingSpec> SpecsOf(Struct defaults = {}) {
  return Fields(&defaults).Specs();
}

/// Returns `settings` unchanged, or throws KeyError if a member is out of its range. A constructor
/// can use it in its initialiser list.
template <class Struct>
Struct Checked(Struct settings) {
  Fields(&settings).Check();
  return settings;
}

/// Throws UserError if there are more than limits::kSettings values, or a name or value is too
/// long.
void CheckSize(const Settings& values);

void Persist(Archive& archive, Settings& values);

}  // namespace spikeloop
