#include "spikeloop/server/listening.h"

#include <netdb.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <memory>

namespace spikeloop {
namespace {

[[noreturn]] void RefuseInUse(const Address& address) {
  throw SystemError(
      "cannot listen on {}: it is already in use; stop what is there, or choose another address",
      address.Text());
}

void ProbeTcp(const Address& address) {
  addrinfo hints{};
  hints.ai_socktype = SOCK_STREAM;
  addrinfo* found = nullptr;
  const int error =
      getaddrinfo(address.host.c_str(), std::to_string(address.port).c_str(), &hints, &found);
  if (error != 0) throw UserError("cannot listen on {}: {}", address.Text(), gai_strerror(error));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> owner(found, freeaddrinfo);

  bool bound = false;
  std::string cause;
  for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
    const Descriptor probe(socket(each->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
    const int yes = 1;
    if (probe && setsockopt(probe.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
        bind(probe.get(), each->ai_addr, each->ai_addrlen) == 0) {
      bound = true;
    } else if (errno == EADDRINUSE) {
      RefuseInUse(address);
    } else {
      cause = ErrnoText();
    }
  }
  if (!bound) throw UserError("cannot listen on {}: {}", address.Text(), cause);
}

void ProbeUnix(const Address& address) {
  std::error_code ignored;
  const std::filesystem::file_status status =
      std::filesystem::symlink_status(address.path, ignored);
  if (!std::filesystem::exists(status)) return;
  if (!std::filesystem::is_socket(status)) {
    throw UserError("cannot listen on {}: that path exists, and is not a socket", address.Text());
  }
  sockaddr_un place{.sun_family = AF_UNIX};
  address.path.copy(place.sun_path, sizeof place.sun_path - 1);
  const Descriptor probe(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  if (connect(probe.get(), reinterpret_cast<const sockaddr*>(&place), sizeof place) == 0 ||
      errno != ECONNREFUSED) {
    RefuseInUse(address);
  }
}

}  // namespace

void CheckExposure(const Address& address, const Access& access) {
  if (address.IsLocal() || access.allow_insecure || (access.tls() && !access.token.empty())) return;
  throw UserError(
      "{} can be reached from other machines; guard it with --tls-cert, --tls-key and "
      "--token-file, "
      "or pass --insecure to let anyone in",
      address.Text());
}

AddressClaim::AddressClaim(const Address& address) {
  if (!address.is_unix()) {
    ProbeTcp(address);
    return;
  }
  ProbeUnix(address);
  lock_ = TryLock(address.path + ".lock");
  if (!lock_) RefuseInUse(address);
  lock_path_ = address.path + ".lock";
}

AddressClaim::~AddressClaim() {
  if (lock_) unlink(lock_path_.c_str());
}

}  // namespace spikeloop
