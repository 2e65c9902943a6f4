#include "spikeloop/core/ports.h"

#include <algorithm>
#include <charconv>
#include <optional>
#include <set>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

struct Span {
  int first = 0;
  int last = 0;
};

/// Reads "3" or "2-5".
std::optional<Span> ReadSpan(std::string_view text) {
  const auto read = [](std::string_view digits, int& value) {
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return error == std::errc() && end == digits.data() + digits.size();
  };
  const std::vector<std::string_view> ends = Split(text, '-');
  Span span;
  if (ends.size() > 2 || !read(ends.front(), span.first) || !read(ends.back(), span.last)) {
    return std::nullopt;
  }
  return span;
}

std::optional<Span> Locate(const Ports& ports, std::string_view item) {
  const auto within = [](std::optional<Span> span, int offset, int size) -> std::optional<Span> {
    if (!span || span->first > span->last || span->last >= size) return std::nullopt;
    return Span{offset + span->first, offset + span->last};
  };
  const std::size_t slash = item.find('/');
  int offset = 0;
  for (const Port& port : ports) {
    if (port.name == item) return Span{offset, offset + port.size - 1};
    if (port.name == item.substr(0, slash)) {
      return within(ReadSpan(item.substr(slash + 1)), offset, port.size);
    }
    offset += port.size;
  }
  return within(ReadSpan(item), 0, offset);
}

}  // namespace

int ChannelCount(const Ports& ports) {
  int count = 0;
  for (const Port& port : ports) count += port.size;
  return count;
}

std::vector<std::string> ChannelNames(const Ports& ports) {
  std::vector<std::string> names;
  for (const Port& port : ports) {
    for (int i = 0; i < port.size; ++i) {
      names.push_back(port.size == 1 ? port.name : fmt::format("{}/{}", port.name, i));
    }
  }
  return names;
}

std::vector<std::string> PortRanges(const Ports& ports) {
  std::vector<std::string> ranges;
  for (const Port& port : ports) {
    ranges.push_back(port.size == 1 ? port.name : fmt::format("{}/0-{}", port.name, port.size - 1));
  }
  return ranges;
}

std::vector<int> SelectChannels(const Ports& ports, std::string_view selection) {
  std::vector<int> channels;
  std::vector<bool> taken(ChannelCount(ports));
  for (std::string_view item : Split(selection, ',')) {
    const std::optional<Span> span = Locate(ports, item);
    if (!span)
      throw UserError(Refusal::kNotFound, "{}", UnknownName("channel", item, PortRanges(ports)));
    for (int channel = span->first; channel <= span->last; ++channel) {
      if (!taken[channel]) channels.push_back(channel);
      taken[channel] = true;
    }
  }
  return channels;
}

void CheckPorts(const Ports& ports) {
  if (ports.empty()) throw UserError("a body needs at least one sensor and one actuator");
  std::set<std::string_view> names;
  int room = limits::kChannels;
  for (const Port& port : ports) {
    CheckName("port", port.name);
    if (!names.insert(port.name).second) throw UserError("two ports are named '{}'", port.name);
    if (port.size < 1 || port.size > room) {
      throw UserError(Refusal::kOverLimit, "port '{}' has {} channels; a line may have 1 to {}",
                      port.name, port.size, limits::kChannels);
    }
    room -= port.size;
  }
}

bool HaveSameChannels(const Ports& a, const Ports& b) {
  return std::ranges::equal(
      a, b, [](const Port& x, const Port& y) { return x.name == y.name && x.size == y.size; });
}

void Persist(Archive& archive, Ports& ports) {
  archive.List(ports, limits::kChannels, [&](Port& port) {
    archive.Value(port.name);
    archive.Value(port.size);
  });
  if (archive.restoring()) CheckPorts(ports);
}

void PersistAdvice(Archive& archive, Ports& ports) {
  for (Port& port : ports) {
    auto bits = static_cast<std::uint8_t>((port.exclusive ? 1 : 0) + (port.graded ? 2 : 0));
    archive.Value(bits, 0, 3);
    port.exclusive = (bits & 1) != 0;
    port.graded = (bits & 2) != 0;
  }
}

}  // namespace spikeloop
