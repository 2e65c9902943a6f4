#include "spikeloop/proto/status.h"

#include <array>

#include "spikeloop/core/text.h"

namespace spikeloop::wire {
namespace {

constexpr std::array<std::pair<Refusal, grpc::StatusCode>, 6> kCodes = {{
    {Refusal::kInvalid, grpc::INVALID_ARGUMENT},
    {Refusal::kNotFound, grpc::NOT_FOUND},
    {Refusal::kExists, grpc::ALREADY_EXISTS},
    {Refusal::kWrongState, grpc::FAILED_PRECONDITION},
    {Refusal::kOverLimit, grpc::RESOURCE_EXHAUSTED},
    {Refusal::kUnauthenticated, grpc::UNAUTHENTICATED},
}};

/// A status travels as metadata, of which clients take only 8 KiB.
constexpr std::size_t kLongestMessage = 4000;

}  // namespace

grpc::Status StatusOf(const std::exception& error) {
  const std::string message = Printable(error.what()).substr(0, kLongestMessage);
  if (const auto* refused = dynamic_cast<const UserError*>(&error)) {
    for (const auto& [refusal, code] : kCodes) {
      if (refusal == refused->refusal()) return {code, message};
    }
  }
  return {dynamic_cast<const Unavailable*>(&error) != nullptr ? grpc::UNAVAILABLE : grpc::INTERNAL,
          message};
}

void WriteError(const UserError& from, v1::Error* to) {
  const grpc::Status status = StatusOf(from);
  to->set_code(status.error_code());
  to->set_message(status.error_message());
}

UserError ReadError(const v1::Error& from) {
  Refusal found = Refusal::kWrongState;
  for (const auto& [refusal, code] : kCodes) {
    // Whoever wrote the message is not the one who checks tokens.
    if (code == from.code() && refusal != Refusal::kUnauthenticated) found = refusal;
  }
  return {found, "{}", Printable(from.message().substr(0, kLongestMessage))};
}

void Throw(const grpc::Status& status) {
  const std::string message = Printable(status.error_message());
  for (const auto& [refusal, code] : kCodes) {
    if (code == status.error_code()) throw UserError(refusal, "{}", message);
  }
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
