#include "spikeloop/agents/network/synapse_map.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"

namespace spikeloop {
namespace {

constexpr int kMostSynapses = 4 * limits::kChannels;

}  // namespace

void SynapseMap::Connect(const Ports& sensors, CarryOver carry_over) {
  if (carry_over == CarryOver::kByPosition) known_ports_.clear();
  synapse_of_channel_.clear();
  for (const Port& port : sensors) {
    auto known =
        std::find_if(known_ports_.begin(), known_ports_.end(), [&](const PortSynapses& other) {
          return other.port.name == port.name && other.port.size == port.size;
        });
    if (known == known_ports_.end()) {
      const int first = carry_over == CarryOver::kByPosition ? channels() : synapses_;
      if (first + port.size > kMostSynapses) {
        throw UserError(Refusal::kOverLimit, "an agent can keep the weights of {} sensors",
                        kMostSynapses);
      }
      known = known_ports_.insert(known, {port, first});
      synapses_ = std::max(synapses_, first + port.size);
    }
    for (int i = 0; i < port.size; ++i) synapse_of_channel_.push_back(known->first_synapse + i);
  }
}

void SynapseMap::Persist(Archive& archive) {
  archive.Value(synapses_, 0, kMostSynapses);
  archive.List(known_ports_, kMostSynapses, [&](PortSynapses& known) {
    archive.Value(known.port.name);
    archive.Value(known.port.size, 1, synapses_);
    archive.Value(known.first_synapse, 0, synapses_ - known.port.size);
  });
  archive.List(synapse_of_channel_, limits::kChannels,
               [&](int& synapse) { archive.Value(synapse, 0, synapses_ - 1); });
}

}  // namespace spikeloop
