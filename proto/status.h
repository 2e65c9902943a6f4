// Between the errors of core/error.h and gRPC's status codes.
#pragma once

#include <grpcpp/support/status.h>

#include <exception>

#include "spikeloop/core/error.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop::wire {

// For errors that travel inside a message. A code that is no refusal reads as a wrong state.
void WriteError(const UserError& from, v1::Error* to);
UserError ReadError(const v1::Error& from);

grpc::Status StatusOf(const std::exception& error);

bool IsConnectionTrouble(const grpc::Status& status);

/// Throws the error that StatusOf was given. Trouble with the connection is Unavailable.
[[noreturn]] void Throw(const grpc::Status& status);

}  // namespace spikeloop::wire
