#pragma once

#include <grpcpp/support/sync_stream.h>

#include <functional>

#include "spikeloop/server/sessions.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop {

using AgentStream = grpc::ServerReaderWriterInterface<v1::ServerMessage, v1::AgentMessage>;

/// Serves one Attach call to its end, over the stream and, if agreed, through shared memory.
/// `cancelled` says whether the client is gone. Errors that end the stream are thrown.
void ServeAgent(Sessions& sessions, AgentStream& stream, const std::function<bool()>& cancelled);

}  // namespace spikeloop
