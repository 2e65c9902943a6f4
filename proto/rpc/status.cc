#include "spikeloop/proto/rpc/status.h"

#include "spikeloop/core/text/text.h"

namespace spikeloop::wire {

grpc::Status StatusOf(const std::exception& error) {
  return {static_cast<grpc::StatusCode>(CodeOf(error)), ErrorText(error.what())};
}

void Throw(const grpc::Status& status) {
  const std::string message = Printable(status.error_message());
  if (const auto refusal = RefusalOf(status.error_code())) throw UserError(*refusal, "{}", message);
  if (IsConnectionTrouble(status)) throw Unavailable("{}", message);
  throw SystemError("the server failed: {} (gRPC status {})", message,
                    static_cast<int>(status.error_code()));
}

bool IsConnectionTrouble(const grpc::Status& status) {
  const grpc::StatusCode code = status.error_code();
  // gRPC reports a reset stream as INTERNAL, and some broken sockets as UNKNOWN.
  if (code == grpc::INTERNAL) return status.error_message().find("RST_STREAM") != std::string::npos;
  return code == grpc::UNAVAILABLE || code == grpc::CANCELLED || code == grpc::DEADLINE_EXCEEDED ||
         code == grpc::UNKNOWN;
}

}  // namespace spikeloop::wire
