// Things too large for one message travel as a run of Chunks.
#pragma once

#include <string>
#include <string_view>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop::wire {

/// Moves the next piece of `rest` into `chunk`.
inline void TakeChunk(std::string_view& rest, v1::Chunk* chunk) {
  const std::string_view piece = rest.substr(0, limits::kMessageBytes / 4);
  rest.remove_prefix(piece.size());
  chunk->set_data(piece.data(), piece.size());
  chunk->set_last(rest.empty());
}

/// Returns whether `whole` is now complete. Past the limit it empties `whole` and throws UserError.
inline bool JoinChunk(const v1::Chunk& chunk, std::string& whole) {
  if (whole.size() + chunk.data().size() > limits::kCheckpointBytes) {
    whole = std::string();
    throw UserError(Refusal::kOverLimit, "saved state may have {} bytes", limits::kCheckpointBytes);
  }
  whole += chunk.data();
  return chunk.last();
}

}  // namespace spikeloop::wire
