// What the fuzzers feed. Each takes any bytes, and may throw UserError and nothing else. Inputs
// that once broke one are in tests/data/fuzz, where the tests try them again.
#pragma once

#include <string_view>

namespace spikeloop {

/// The text of a config, for a run or for an experiment of the thesis.
void FuzzConfig(std::string_view bytes);

/// A checkpoint, a recording or a model. Its checksums are ignored, or no change would get past
/// them.
void FuzzStored(std::string_view bytes);

/// The text of a spike file, after a byte that chooses its layout.
void FuzzSpikes(std::string_view bytes);

/// What a client sends: messages, each after a byte that says what it is and a byte of length.
void FuzzStream(std::string_view bytes);

/// What an agent is asked between its frames: requests, and events for its session, in that form.
void FuzzRequests(std::string_view bytes);

}  // namespace spikeloop
