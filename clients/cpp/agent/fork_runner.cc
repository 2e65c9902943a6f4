#include "spikeloop/client/agent/fork_runner.h"

#include "spikeloop/client/agent/reconnect.h"

namespace spikeloop {

ForkRunner::ForkRunner(const Client& client, Notify notify)
    : AgentForks([client](const std::string& session) { return client.SaveSession(session).agent; },
                 [client](AgentLoop& loop, const std::string& session, const RunLimits& limits) {
                   RunAndReconnect(loop, client, {session}, limits, {});
                 },
                 std::move(notify)) {}

}  // namespace spikeloop
