#include "spikeloop/agents/self_model/diagnosis/suspects.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/agents/self_model/inference/actuator_path.h"

namespace spikeloop::self_model {
namespace {

/// Every permutation of this many actuators is tried.
constexpr int kFewActuators = 4;
/// Single channels and ports are suspected only if there are at most this many.
constexpr int kMostParts = 24;

/// Two flaws with the same number here are rival accounts of their channels.
int SubjectOf(FlawKind kind) {
  if (kind == FlawKind::kJitter) return static_cast<int>(FlawKind::kDelay);
  return static_cast<int>(kind);
}

/// Appends the wirings in which `wires` are rotated either way, or reversed, over a range.
void AddTurns(Line line, const std::vector<int>& wires, int first, int count,
              std::vector<Flaw>& flaws) {
  for (int turn = 0; turn < (count > 2 ? 3 : count - 1); ++turn) {
    std::vector<int> turned = wires;
    const std::span<int> range = std::span(turned).subspan(first, count);
    if (turn == 0) std::ranges::reverse(range);
    if (turn > 0)
      std::rotate(range.begin(), turn == 1 ? range.begin() + 1 : range.end() - 1, range.end());
    flaws.push_back(PermutationOf(line, turned));
  }
}

/// Appends the wirings in which one port is turned, or two of the same size are exchanged.
void AddPortCrossings(Line line, const Ports& ports, const std::vector<int>& wires,
                      std::vector<Flaw>& flaws) {
  for (int a = 0, first = 0; a < std::ssize(ports); first += ports[a++].size) {
    const int size = ports[a].size;
    AddTurns(line, wires, first, size, flaws);
    if (size == 1 || std::ssize(ports) > kMostParts) continue;
    for (int b = a + 1, other = first + size; b < std::ssize(ports); other += ports[b++].size) {
      if (ports[b].size != size) continue;
      std::vector<int> exchanged = wires;
      std::swap_ranges(&exchanged[first], &exchanged[first] + size, &exchanged[other]);
      flaws.push_back(PermutationOf(line, exchanged));
    }
  }
}

/// The channels that are suspected together, apart from the whole line: each port, and each
/// actuator channel.
std::vector<std::vector<int>> PartsOf(const Anatomy& anatomy, Line line) {
  const Ports& ports = line == Line::kSensor ? anatomy.wiring.sensors : anatomy.wiring.actuators;
  std::vector<std::vector<int>> parts;
  if (line == Line::kActuator && anatomy.actuators <= kMostParts) {
    for (int channel = 0; channel < anatomy.actuators; ++channel) parts.push_back({channel});
  }
  if (ports.size() == 1 || std::ssize(ports) > kMostParts) return parts;
  int first = 0;
  for (const Port& port : ports) {
    if (port.size > 1 || line == Line::kSensor) parts.push_back(ChannelRange(first, port.size));
    first += port.size;
  }
  return parts;
}

/// Returns the sensors' delay without its whole frames, unless nothing is left of it.
std::optional<Flaw> PhaseOf(const Anatomy& anatomy, const Explanation& explanation) {
  for (Flaw flaw : explanation) {
    flaw.amount = std::fmod(flaw.amount, anatomy.ticks);
    if (flaw.kind == FlawKind::kDelay && flaw.line == Line::kSensor && flaw.amount > 0) return flaw;
  }
  return std::nullopt;
}

std::vector<double> AmountsNear(const Anatomy& anatomy, const Flaw& flaw) {
  const double amount = flaw.amount;
  const double ticks = anatomy.ticks;
  std::vector<double> amounts;
  if (flaw.kind == FlawKind::kDelay && flaw.line == Line::kSensor) {
    amounts = {amount - ticks, amount + ticks};
  } else if (flaw.kind == FlawKind::kDelay) {
    for (const double step : {ticks / 2, ticks / 4, 1.0})
      amounts.insert(amounts.end(), {std::round(amount - step), std::round(amount + step)});
  } else if (flaw.kind == FlawKind::kJitter) {
    amounts = {std::round(amount * 0.8), std::round(amount * 1.25)};
  } else if (flaw.kind == FlawKind::kDrop) {
    const double odds = amount / (1 - amount);
    amounts = {odds / (odds + 1.5), odds / (odds + 1 / 1.5)};
  } else if (flaw.kind == FlawKind::kNoise) {
    amounts = {amount / 1.4, amount * 1.4};
  }
  const bool late = SubjectOf(flaw.kind) == SubjectOf(FlawKind::kDelay);
  const double most = late ? Flaw::kLongestLag * ticks : flaw.kind == FlawKind::kDrop ? 0.97 : 16;
  std::erase_if(amounts, [&](double each) { return each < 0.01 || each > most; });
  return amounts;
}

}  // namespace

Explanation With(Explanation explanation, const Flaw& flaw) {
  std::erase_if(explanation, [&](const Flaw& old) {
    return old.line == flaw.line && SubjectOf(old.kind) == SubjectOf(flaw.kind) &&
           (flaw.kind == FlawKind::kPermute ||
            std::ranges::find_first_of(old.channels, flaw.channels) != old.channels.end());
  });
  if (!flaw.channels.empty()) explanation.push_back(flaw);
  return explanation;
}

std::vector<Flaw> ActuatorCrossings(const Anatomy& anatomy, const Explanation& explanation) {
  constexpr Line kLine = Line::kActuator;
  const int count = anatomy.actuators;
  std::vector<Flaw> flaws;
  if (count <= kFewActuators) {
    std::vector<int> wires = ChannelRange(0, count);
    while (std::ranges::next_permutation(wires).found) flaws.push_back(PermutationOf(kLine, wires));
    return flaws;
  }
  const std::vector<int> wires = WiresOf(explanation, kLine, count);
  AddTurns(kLine, wires, 0, count, flaws);
  AddPortCrossings(kLine, anatomy.wiring.actuators, wires, flaws);
  const int reach = count <= kMostParts ? count : 4;
  for (int a = 0; a < count; ++a) {
    for (int b = a + 1; b < std::min(count, a + 1 + reach); ++b) {
      std::vector<int> exchanged = wires;
      std::swap(exchanged[a], exchanged[b]);
      flaws.push_back(PermutationOf(kLine, exchanged));
    }
  }
  return flaws;
}

std::vector<Flaw> PortCrossings(const Anatomy& anatomy, const Explanation& explanation) {
  std::vector<Flaw> flaws;
  AddPortCrossings(Line::kSensor, anatomy.wiring.sensors,
                   WiresOf(explanation, Line::kSensor, anatomy.sensors), flaws);
  return flaws;
}

std::vector<Flaw> LineCrossings(const Anatomy& anatomy) {
  std::vector<Flaw> flaws;
  AddTurns(Line::kSensor, ChannelRange(0, anatomy.sensors), 0, anatomy.sensors, flaws);
  return flaws;
}

std::vector<Flaw> Delays(const Anatomy& anatomy, Line line, const Explanation& explanation,
                         int most_frames) {
  const int ticks = anatomy.ticks;
  Flaw flaw{FlawKind::kDelay, line,
            ChannelRange(0, line == Line::kSensor ? anatomy.sensors : anatomy.actuators)};
  std::vector<Flaw> flaws;
  if (line == Line::kSensor) {
    flaw = PhaseOf(anatomy, explanation).value_or(flaw);
  } else if (ticks > 1) {
    flaws.emplace_back(flaw).amount = std::floor(ticks / 2.0);
  }
  for (int frames = 1; frames <= std::min(most_frames, Flaw::kLongestLag - 1); ++frames)
    flaws.emplace_back(flaw).amount += frames * ticks;
  return flaws;
}

std::vector<Flaw> PortDelays(const Anatomy& anatomy) {
  std::vector<Flaw> flaws;
  for (const std::vector<int>& part : PartsOf(anatomy, Line::kSensor)) {
    for (const int frames : {1, 2, 3, 5})
      flaws.push_back({FlawKind::kDelay, Line::kSensor, part, 1.0 * frames * anatomy.ticks});
  }
  return flaws;
}

std::vector<Flaw> ActuatorFaults(const Anatomy& anatomy, FlawKind kind) {
  const double ticks = anatomy.ticks;
  std::vector<double> amounts = {0};
  if (kind == FlawKind::kDrop) amounts = {0.3, 0.6, 0.9};
  if (kind == FlawKind::kNoise) amounts = {0.1, 0.5, 2};
  if (kind == FlawKind::kDelay) amounts = {ticks, 2 * ticks, 4 * ticks};
  if (kind == FlawKind::kJitter) amounts = {std::ceil(ticks / 2), 2 * ticks, 5 * ticks, 10 * ticks};

  std::vector<Flaw> flaws;
  const auto add = [&](const std::vector<int>& channels, double amount) {
    flaws.push_back({kind, Line::kActuator, channels, amount});
    if (kind == FlawKind::kDrop) flaws.push_back({kind, Line::kActuator, channels, amount, true});
  };
  for (const double amount : amounts) add(ChannelRange(0, anatomy.actuators), amount);
  // A gait has too many parts to follow each with particles.
  const bool slow =
      kind == FlawKind::kDrop || kind == FlawKind::kNoise || kind == FlawKind::kJitter;
  if (!slow || !anatomy.needs_gait()) {
    for (const std::vector<int>& part : PartsOf(anatomy, Line::kActuator))
      add(part, amounts[(amounts.size() - 1) / 2]);
  }

  const auto has_middle = [](const Port& port) { return port.exclusive && port.size % 2 == 1; };
  if ((kind == FlawKind::kDrop || kind == FlawKind::kDead) &&
      std::ranges::any_of(anatomy.wiring.actuators, has_middle)) {
    for (const Flaw& flaw : std::vector(flaws)) flaws.emplace_back(flaw).centres = true;
  }
  return flaws;
}

std::vector<Flaw> Variations(const Anatomy& anatomy, const Flaw& flaw) {
  std::vector<Flaw> flaws;
  if (flaw.kind == FlawKind::kPermute || flaw.line == Line::kReward) return flaws;
  for (const double amount : AmountsNear(anatomy, flaw)) flaws.emplace_back(flaw).amount = amount;
  if (flaw.line == Line::kSensor && PhaseOf(anatomy, {flaw})) return flaws;
  if (anatomy.needs_gait() && !ActuatorPath(anatomy, {flaw}).certain()) return flaws;
  for (const std::vector<int>& part : PartsOf(anatomy, flaw.line)) {
    std::vector<int> channels;
    std::ranges::set_symmetric_difference(flaw.channels, part, std::back_inserter(channels));
    if (!channels.empty()) flaws.emplace_back(flaw).channels = channels;
  }
  return flaws;
}

}  // namespace spikeloop::self_model
