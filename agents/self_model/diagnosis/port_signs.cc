#include "spikeloop/agents/self_model/diagnosis/port_signs.h"

namespace spikeloop::self_model {
namespace {

/// [frames] The usual surprisal follows this many, or while the model is young that many.
constexpr double kUsualPortFrames = 3000;
constexpr double kYoungPortFrames = 300;
/// A frame adds to a sign what exceeds this many times the usual surprisal, and this many nats.
constexpr double kPortSlackFactor = 1.5;
constexpr double kPortSlack = 0.1;
/// The alarm is raised at this many nats, and the usual surprisal of this many frames.
constexpr double kPortLimit = 15;
constexpr double kPortLimitFrames = 40;
/// Each false alarm doubles the limits, up to this factor. It fades over this many frames.
constexpr double kDullest = 6;
constexpr double kDullFrames = 3000;

}  // namespace

double PortSigns::level() const {
  double level = 0;
  for (const Watch& port : ports_) level = std::max(level, port.sign);
  return level;
}

void PortSigns::Note(std::span<const double> surprisals, bool armed) {
  dullness_ = std::max(dullness_ * (1 - 1 / kDullFrames), 1.0);
  for (std::size_t port = 0; port < ports_.size(); ++port) {
    auto& [usual, sign] = ports_[port];
    if (armed && usual.count >= kYoungPortFrames) {
      const double excess = surprisals[port] - kPortSlackFactor * usual.mean - kPortSlack;
      const double limit = dullness_ * (kPortLimit + kPortLimitFrames * usual.mean);
      sign = std::max(sign + excess / limit, 0.0);
    }
    usual.Add(surprisals[port], armed ? kUsualPortFrames : kYoungPortFrames);
  }
}

void PortSigns::Clear() {
  for (Watch& port : ports_) port.sign = 0;
}

void PortSigns::Dull() { dullness_ = std::min(2 * dullness_, kDullest); }

void PortSigns::Persist(Archive& archive) {
  if (watching()) archive.Value(dullness_, 1, kDullest);
  for (Watch& port : ports_) {
    port.usual.Persist(archive);
    archive.Require(port.usual.mean >= 0);
    archive.Value(port.sign, 0, 1e15);
  }
}

}  // namespace spikeloop::self_model
