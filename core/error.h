// The errors that Spikeloop throws. Each message names the cause and, where there is one, the mend.
// Anything else that escapes (std::logic_error, say) is a bug.
#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace spikeloop {

/// What was wrong with the input. Each has a gRPC status code of its own.
enum class Refusal { kInvalid, kNotFound, kExists, kWrongState, kOverLimit, kUnauthenticated };

/// The caller's input was wrong, and nothing has changed. The command exits with status 2.
class UserError : public std::runtime_error {
 public:
  template <class... Args>
  explicit UserError(fmt::format_string<Args...> format, Args&&... args)
      : UserError(Refusal::kInvalid, format, std::forward<Args>(args)...) {}

  template <class... Args>
  UserError(Refusal refusal, fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)), refusal_(refusal) {}

  Refusal refusal() const { return refusal_; }

 private:
  Refusal refusal_;
};

/// A UserError about one key, so that the config reader can point at that key's line.
class KeyError : public UserError {
 public:
  KeyError(std::string key, std::string reason, Refusal refusal = Refusal::kInvalid)
      : UserError(refusal, "{}: {}", key, reason),
        key_(std::move(key)),
        reason_(std::move(reason)) {}

  const std::string& key() const { return key_; }
  const std::string& reason() const { return reason_; }

 private:
  std::string key_;
  std::string reason_;
};

/// The surroundings failed: a disk, a port, another process. The command exits with status 1.
class SystemError : public std::runtime_error {
 public:
  template <class... Args>
  explicit SystemError(fmt::format_string<Args...> format, Args&&... args)
      : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

/// The peer cannot be reached now. Trying again may help.
class Unavailable : public SystemError {
 public:
  using SystemError::SystemError;
};

}  // namespace spikeloop
