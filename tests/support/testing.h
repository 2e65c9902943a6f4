#pragma once

#include <gmock/gmock.h>

#include <chrono>
#include <filesystem>
#include <functional>
#include <ostream>
#include <string>
#include <thread>

#include "spikeloop/core/error.h"
#include "spikeloop/core/files.h"
#include "spikeloop/core/random.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using namespace std::chrono_literals;

inline std::ostream& operator<<(std::ostream& out, const Spike& spike) {
  return out << "{" << spike.tick << ", " << spike.channel << ", " << spike.weight << "}";
}

/// The message of the error that `work` throws.
template <class Error = UserError>
std::string ErrorOf(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

/// Waits for a condition. The limit only keeps a broken test from hanging.
inline bool Eventually(const std::function<bool()>& holds) {
  const auto deadline = std::chrono::steady_clock::now() + 60s;
  while (!holds()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(5ms);
  }
  return true;
}

inline std::filesystem::path SourcePath(const std::string& relative) {
  return std::filesystem::path(SPIKELOOP_SOURCE_DIR) / relative;
}

inline std::string Contents(const std::filesystem::path& path) { return ReadFile(path, 1 << 30); }

/// Each channel fires on each tick with this probability.
inline Spikes RandomSpikes(Random& random, int ticks, int channels, double probability) {
  Spikes spikes;
  for (int tick = 0; tick < ticks; ++tick) {
    for (int channel = 0; channel < channels; ++channel) {
      if (random.Chance(probability)) spikes.push_back({tick, channel});
    }
  }
  return spikes;
}

}  // namespace spikeloop
