// The protocol for browsers: binary gRPC-Web, passed on to the same service as every other call.
#pragma once

#include <memory>

#include "spikeloop/core/session/address.h"
#include "spikeloop/server/web/web_site.h"

namespace grpc {
class Channel;
}

namespace spikeloop {

/// Returns a route for each call that takes one message and ends by itself. The WebSite checks the
/// browser's token, and the routes present `token` when they pass the call on through `channel`.
Routes GrpcWebRoutes(const std::shared_ptr<grpc::Channel>& channel, const std::string& token);
/// Does the same for a server in another process of this machine, which must not use TLS.
Routes GrpcWebRoutes(const Address& server, const std::string& token);

}  // namespace spikeloop
