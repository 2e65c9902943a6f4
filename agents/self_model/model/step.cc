#include "spikeloop/agents/self_model/model/step.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {

void Anatomy::Check(const Wiring& wiring) {
  const int sensors = ChannelCount(wiring.sensors);
  const int actuators = ChannelCount(wiring.actuators);
  if (sensors <= kMostSensors && actuators <= kMostActuators) return;
  throw UserError(Refusal::kOverLimit,
                  "the self-model takes up to {} sensor and {} actuator channels, and this body "
                  "has {} and {}; set agent.self_model to false",
                  kMostSensors, kMostActuators, sensors, actuators);
}

Anatomy::Anatomy(Wiring body_wiring, int frame_ticks)
    : wiring(std::move(body_wiring)),
      ticks(frame_ticks),
      sensors(ChannelCount(wiring.sensors)),
      actuators(ChannelCount(wiring.actuators)) {
  Check(wiring);
  for (const Port& port : wiring.sensors) {
    const auto index = static_cast<int>(ports.size());
    const auto channel = static_cast<int>(port_of.size());
    ports.push_back({channel, channel + index, port.size});
    port_of.insert(port_of.end(), port.size, index);
  }
}

void Outcome::Persist(Archive& archive) {
  auto signal_code = static_cast<std::uint8_t>(signal);
  auto end_code = static_cast<std::uint8_t>(end);
  archive.Value(signal_code, 0, kSignals - 1);
  archive.Value(end_code, 0, static_cast<std::uint8_t>(EpisodeEnd::kTruncated));
  *this = {static_cast<Signal>(signal_code), static_cast<EpisodeEnd>(end_code)};
}

Outcome OutcomeOf(const Frame& frame) {
  return {!frame.rewards.empty()       ? Signal::kReward
          : !frame.punishments.empty() ? Signal::kPunishment
                                       : Signal::kNone,
          frame.end};
}

void Persist(Archive& archive, Entries& entries, int indices) {
  int least = 0;
  archive.List(entries, indices, [&](Entry& entry) {
    archive.Value(entry.index, least, indices - 1);
    archive.Value(entry.amount, 0, limits::kSpikesPerFrame);
    least = entry.index + 1;
  });
}

}  // namespace spikeloop::self_model
