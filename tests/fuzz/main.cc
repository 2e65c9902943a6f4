#include <google/protobuf/stubs/logging.h>

#include <cstddef>
#include <cstdint>

#include "spikeloop/core/error.h"
#include "spikeloop/tests/fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const google::protobuf::LogSilencer quiet;
  try {
    spikeloop::SPIKELOOP_FUZZ_TARGET({reinterpret_cast<const char*>(data), size});
  } catch (const spikeloop::UserError&) {
  }
  return 0;
}
