#include "spikeloop/core/random.h"

#include <fmt/core.h>
#include <xxhash.h>

#include <random>

#include "spikeloop/core/portable_math.h"

namespace spikeloop {

Random Random::Derive(std::string_view label, std::uint64_t index) const {
  return Random(XXH64(&index, sizeof index, XXH64(label.data(), label.size(), state_)));
}

double Random::Exponential() { return -portable::Log(1 - Uniform()); }

std::string UniqueId() {
  std::random_device entropy;
  return fmt::format("{:08x}{:08x}{:08x}{:08x}", entropy(), entropy(), entropy(), entropy());
}

}  // namespace spikeloop
