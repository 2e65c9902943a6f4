#include "spikeloop/core/digest.h"

#include <fmt/core.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

namespace spikeloop {

static_assert(sizeof(Spike) == 12, "spikes are hashed as bytes, so they must have no padding");

void Digest::Add(std::span<const Spike> spikes) {
  value = XXH64(spikes.data(), spikes.size_bytes(), value);
}

void Digest::Add(const Frame& frame) {
  for (Line line : kFrameLines) Add(frame[line]);
}

void Digest::Add(const Digest& other) { value = XXH64(&other.value, sizeof other.value, value); }

std::string Digest::Hex() const { return fmt::format("{:016x}", value); }

}  // namespace spikeloop
