// What the rule `rehearsal` shows of its network to the lab and to other clients.
#pragma once

#include <span>
#include <vector>

#include "spikeloop/agents/rules/rehearsal/network/value_network.h"
#include "spikeloop/core/session/probe.h"

namespace spikeloop::rehearsal {

/// Divides the network into nodes and links, as far as the present body uses it.
class Inspection {
 public:
  Inspection(const Ports& layers, const Ports& sensors, const SynapseMap& synapses,
             const Motor& motor);

  const NetworkOutline& outline() const { return outline_; }
  /// Fills in the settled weights, as OwnNetworkLearner::ReadWeights does.
  void Read(const ValueNetwork& network, LinkWeights& weights) const;

 private:
  /// Where the network keeps the weights of one link.
  struct Block {
    int layer = 0;
    std::vector<int> rows;
    std::vector<int> columns;
  };

  void AddLink(OutlineLink link, Block block);

  NetworkOutline outline_;
  std::vector<Block> blocks_;  ///< One for each link of the outline.
};

/// Works out a neuron's charge on each tick of a frame, from its charge `before` and `after` the
/// frame and its spikes among those that its layer has `fired`. A tick's value is the charge before
/// that tick's spikes take 1 each, so its whole part is their number.
void TraceCharge(float before, float after, const Spikes& fired, int neuron,
                 std::span<float> charges);

}  // namespace spikeloop::rehearsal
