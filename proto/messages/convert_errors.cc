#include "spikeloop/proto/messages/convert_errors.h"

#include <array>

#include "spikeloop/core/text/text.h"

namespace spikeloop::wire {
namespace {

/// The numbers are part of gRPC's specification (doc/statuscodes.md in grpc/grpc).
constexpr std::array<std::pair<Refusal, int>, 6> kCodes = {{
    {Refusal::kInvalid, 3},           // INVALID_ARGUMENT
    {Refusal::kNotFound, 5},          // NOT_FOUND
    {Refusal::kExists, 6},            // ALREADY_EXISTS
    {Refusal::kOverLimit, 8},         // RESOURCE_EXHAUSTED
    {Refusal::kWrongState, 9},        // FAILED_PRECONDITION
    {Refusal::kUnauthenticated, 16},  // UNAUTHENTICATED
}};
constexpr int kInternalCode = 13;
constexpr int kUnavailableCode = 14;

/// A status travels as metadata, of which clients take only 8 KiB.
constexpr std::size_t kLongestMessage = 4000;

}  // namespace

int CodeOf(Refusal refusal) {
  for (const auto& [known, code] : kCodes) {
    if (known == refusal) return code;
  }
  return kInternalCode;
}

int CodeOf(const std::exception& error) {
  if (const auto* refused = dynamic_cast<const UserError*>(&error))
    return CodeOf(refused->refusal());
  return dynamic_cast<const Unavailable*>(&error) != nullptr ? kUnavailableCode : kInternalCode;
}

std::optional<Refusal> RefusalOf(int code) {
  for (const auto& [refusal, known] : kCodes) {
    if (known == code) return refusal;
  }
  return std::nullopt;
}

std::string ErrorText(std::string_view message) {
  return Printable(message).substr(0, kLongestMessage);
}

void WriteError(const UserError& from, v1::Error* to) {
  to->set_code(CodeOf(from.refusal()));
  to->set_message(ErrorText(from.what()));
}

UserError ReadError(const v1::Error& from) {
  Refusal refusal = RefusalOf(from.code()).value_or(Refusal::kWrongState);
  // Whoever wrote the message is not the one who checks tokens.
  if (refusal == Refusal::kUnauthenticated) refusal = Refusal::kWrongState;
  return {refusal, "{}", Printable(from.message().substr(0, kLongestMessage))};
}

}  // namespace spikeloop::wire
