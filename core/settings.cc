#include "spikeloop/core/settings.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

int IndexOfChoice(const std::vector<std::string>& choices, std::string_view text) {
  const auto found = std::find(choices.begin(), choices.end(), text);
  if (found == choices.end()) throw UserError("{}", UnknownName("choice", text, choices));
  return static_cast<int>(found - choices.begin());
}

void CheckCount(const Settings& values, std::size_t most) {
  if (values.size() > most) {
    throw UserError(Refusal::kOverLimit, "{} settings are more than the limit of {}", values.size(),
                    most);
  }
}

void CheckLength(const std::string& name, const std::string& text, std::size_t most) {
  if (name.size() > limits::kNameLength || text.size() > most) {
    throw KeyError(Printable(name.substr(0, limits::kNameLength)),
                   fmt::format("a setting's name may have {} bytes and its value {}",
                               limits::kNameLength, most),
                   Refusal::kOverLimit);
  }
}

}  // namespace

Fields& Fields::Add(Field field) {
  field.spec.default_value = field.get();
  fields_.push_back(std::move(field));
  return *this;
}

template <class T, class Parse>
Fields& Fields::AddBounded(SettingSpec spec, T& value, Parse parse) {
  auto set = [&value, parse, range = spec.range, unit = spec.unit](std::string_view text) {
    const auto parsed = parse(text);
    if (static_cast<double>(parsed) < range.min || static_cast<double>(parsed) > range.max) {
      throw UserError("{} is out of range; use {} to {}{}{}", parsed, range.min, range.max,
                      unit.empty() ? "" : " ", unit);
    }
    value = static_cast<T>(parsed);
  };
  return Add({std::move(spec), [&value] { return fmt::format("{}", value); }, set, &value});
}

Fields& Fields::Flag(std::string name, bool& value, std::string help) {
  return Add({{.name = std::move(name), .type = SettingType::kFlag, .help = std::move(help)},
              [&value] { return value ? "true" : "false"; },
              [&value](std::string_view text) { value = ParseFlag(text); },
              &value});
}

Fields& Fields::Integer(std::string name, int& value, Range range, std::string unit,
                        std::string help) {
  return AddBounded(
      {std::move(name), SettingType::kInteger, std::move(unit), "", range, {}, std::move(help)},
      value, ParseInteger);
}

Fields& Fields::Integer(std::string name, std::int64_t& value, Range range, std::string unit,
                        std::string help) {
  return AddBounded(
      {std::move(name), SettingType::kInteger, std::move(unit), "", range, {}, std::move(help)},
      value, ParseInteger);
}

Fields& Fields::Seed(std::string name, std::uint64_t& value, std::string help) {
  return AddBounded(
      {std::move(name), SettingType::kInteger, "", "", {0, 0x1p64}, {}, std::move(help)}, value,
      ParseSeed);
}

Fields& Fields::Number(std::string name, double& value, Range range, std::string unit,
                       std::string help) {
  return AddBounded(
      {std::move(name), SettingType::kNumber, std::move(unit), "", range, {}, std::move(help)},
      value, ParseNumber);
}

Fields& Fields::Text(std::string name, std::string& value, std::string help) {
  return Add({{.name = std::move(name), .type = SettingType::kText, .help = std::move(help)},
              [&value] { return value; },
              [&value](std::string_view text) { value = text; }});
}

Fields& Fields::Rows(std::string name, std::string& value, std::string help) {
  Text(std::move(name), value, std::move(help));
  fields_.back().spec.unit = SettingSpec::kRows;
  return *this;
}

Fields& Fields::Choice(std::string name, std::string& value,
                       const std::vector<std::string>& choices, std::string help) {
  auto set_text = [choices, &value](std::string_view text) {
    value = choices[IndexOfChoice(choices, text)];
  };
  return Add({{std::move(name), SettingType::kChoice, "", "", {}, choices, std::move(help)},
              [&value] { return value; },
              set_text});
}

Fields& Fields::AddChoice(std::string name, std::vector<std::string> choices, std::string help,
                          std::function<int()> get, std::function<void(int)> set) {
  auto get_text = [choices, get = std::move(get)] { return choices.at(get()); };
  auto set_text = [choices, set = std::move(set)](std::string_view text) {
    set(IndexOfChoice(choices, text));
  };
  return Add(
      {{std::move(name), SettingType::kChoice, "", "", {}, std::move(choices), std::move(help)},
       get_text,
       set_text});
}

void Fields::Read(const Settings& values) const {
  CheckCount(values, std::max(limits::kSettings, fields_.size()));
  for (const auto& [name, text] : values) {
    const auto field = std::find_if(fields_.begin(), fields_.end(),
                                    [&key = name](const Field& f) { return f.spec.name == key; });
    const bool rows = field != fields_.end() && field->spec.has_rows();
    CheckLength(name, text, rows ? limits::kRowsLength : limits::kSettingLength);
    if (field == fields_.end()) {
      throw KeyError(Printable(name), UnknownName("key", name, NamesOf(Specs())));
    }
    try {
      field->set(text);
    } catch (const UserError& error) {
      throw KeyError(name, error.what());
    }
  }
}

Settings Fields::Values() const {
  Settings values;
  for (const Field& field : fields_) values[field.spec.name] = field.get();
  return values;
}

std::vector<SettingSpec> Fields::Specs() const {
  std::vector<SettingSpec> specs;
  specs.reserve(fields_.size());
  for (const Field& field : fields_) specs.push_back(field.spec);
  return specs;
}

double Fields::GetNumber(std::size_t index) const {
  return std::visit([](auto* member) { return static_cast<double>(*member); },
                    fields_[index].number);
}

void Fields::SetNumber(std::size_t index, double value) const {
  std::visit(
      [value]<class T>(T* member) {
        *member = static_cast<T>(std::is_integral_v<T> ? std::round(value) : value);
      },
      fields_[index].number);
}

void CheckSize(const Settings& values) {
  CheckCount(values, limits::kSettings);
  for (const auto& [name, text] : values) CheckLength(name, text, limits::kSettingLength);
}

void Persist(Archive& archive, Settings& values) {
  std::vector<std::pair<std::string, std::string>> pairs(values.begin(), values.end());
  archive.List(pairs, limits::kSettings, [&](auto& pair) {
    archive.Value(pair.first);
    archive.Value(pair.second);
  });
  if (archive.restoring()) values = Settings(pairs.begin(), pairs.end());
}

}  // namespace spikeloop
