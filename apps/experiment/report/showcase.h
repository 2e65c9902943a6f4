// A few seconds of a body, for the report's moving pictures.
#pragma once

#include <vector>

#include "spikeloop/agents/agent.h"
#include "spikeloop/core/session/session_types.h"

namespace spikeloop {

class Hosts;

struct Clip {
  BodyDescription body;
  std::vector<std::vector<Shape>> pictures;  ///< One for each frame.
  Raster raster;                             ///< Of all those frames.
};

struct Showcase {
  Clip untrained;
  Clip trained;
};

/// Records two short clips that continue replica 0 of a run's last checkpoint, with its faults. One
/// has an agent that has learned nothing, and the other has the weights of `trained`. Neither
/// learns. A hosted body stays a still picture unless its host is among `hosts`.
Showcase RecordShowcase(const Checkpoint& checkpoint, const Agent& trained, std::uint64_t seed,
                        const std::shared_ptr<const Hosts>& hosts = nullptr);

}  // namespace spikeloop
