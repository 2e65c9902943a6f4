// Converts between the errors of core/error.h and the protocol's error codes, which are gRPC's.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "spikeloop/core/error.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop::wire {

int CodeOf(Refusal refusal);
/// Returns the code for any error. Unless it is a UserError or Unavailable, that is INTERNAL.
int CodeOf(const std::exception& error);
/// Returns nothing for a code that stands for a failure, and not for a refusal.
std::optional<Refusal> RefusalOf(int code);

/// Makes an error's message printable, and cuts it to the length that clients accept.
std::string ErrorText(std::string_view message);

// These two are for errors that travel inside a message. A code that is no refusal is read as
// Refusal::kWrongState.
void WriteError(const UserError& from, v1::Error* to);
UserError ReadError(const v1::Error& from);

}  // namespace spikeloop::wire
