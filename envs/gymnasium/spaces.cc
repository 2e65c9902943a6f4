#include "spikeloop/envs/gymnasium/spaces.h"

#include <fmt/core.h>

#include <cmath>

#include "spikeloop/core/text/text.h"

namespace spikeloop::gymnasium {
namespace {

/// With the numbers that may follow, the names of the most ports still fit into an offer's text.
constexpr std::size_t kLongestStem = 40;

bool IsLetter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

}  // namespace

std::size_t ValueCount(const Parts& parts) {
  std::size_t count = 0;
  for (const Part& part : parts) count += part.size();
  return count;
}

bool IsBound(double bound) { return std::abs(bound) < 1e30; }

std::string ValidName(std::string_view text) {
  std::string name(text.substr(0, kLongestStem));
  for (char& c : name) {
    const bool first = &c == name.data();
    if (!IsLetter(c) && !(c >= '0' && c <= '9') && (c != '-' || first)) c = first ? '_' : '.';
  }
  return name;
}

Port& AddPort(Ports& ports, const Part& part, std::string_view stem,
              std::optional<std::size_t> index) {
  const bool worded = !part.name.empty() && IsLetter(part.name.front());
  std::string name = ValidName(worded ? part.name : std::string(stem) + part.name);
  if (index && part.size() > 1) name += fmt::format("{}{}", part.name.empty() ? "" : ".", *index);
  std::string distinct = name;
  for (int copy = 2; FindNamed(ports, distinct) != nullptr; ++copy)
    distinct = fmt::format("{}_{}", name, copy);
  return ports.emplace_back(Port{distinct});
}

}  // namespace spikeloop::gymnasium
