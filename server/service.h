#pragma once

#include <memory>

#include "spikeloop/server/access.h"
#include "spikeloop/server/sessions.h"

namespace grpc {
class ServerContextBase;
class Service;
}  // namespace grpc

namespace spikeloop {

/// The Spikeloop service of the protocol. The arguments must outlive it.
std::unique_ptr<grpc::Service> MakeService(Sessions& sessions, const Access& access,
                                           const Log& log);

/// Whether the call carries the token, if there is one.
bool IsAdmitted(const grpc::ServerContextBase& context, const Access& access);

}  // namespace spikeloop
