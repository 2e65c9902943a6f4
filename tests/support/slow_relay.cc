#include "spikeloop/tests/support/slow_relay.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <list>
#include <memory>

namespace spikeloop {
namespace {

constexpr std::chrono::milliseconds kRelayRound(20);
constexpr std::size_t kBytesARound = 2500;

sockaddr_in Loopback(int port) {
  return {.sin_family = AF_INET,
          .sin_port = htons(static_cast<std::uint16_t>(port)),
          .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

/// One direction of one connection.
struct RelayLane {
  std::shared_ptr<Descriptor> from;
  std::shared_ptr<Descriptor> to;
  std::string buffer;

  /// Returns whether more may come.
  bool Fill() {
    char bytes[1 << 16];
    ssize_t size = 0;
    while ((size = recv(from->get(), bytes, sizeof bytes, MSG_DONTWAIT)) > 0)
      buffer.append(bytes, size);
    return size < 0 && errno == EAGAIN;
  }
};

}  // namespace

SlowRelay::SlowRelay(int port)
    : listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
  sockaddr_in place = Loopback(0);
  socklen_t size = sizeof place;
  auto* const any = reinterpret_cast<sockaddr*>(&place);
  if (bind(listener_.get(), any, size) != 0 || listen(listener_.get(), 8) != 0 ||
      getsockname(listener_.get(), any, &size) != 0) {
    throw SystemError("the relay cannot listen: {}", ErrnoText());
  }
  address_ = fmt::format("127.0.0.1:{}", ntohs(place.sin_port));
  thread_ = std::thread([this, port] { Run(port); });
}

SlowRelay::~SlowRelay() {
  stopping_ = true;
  thread_.join();
}

void SlowRelay::Run(int port) {
  std::list<RelayLane> lanes;
  for (; !stopping_; std::this_thread::sleep_for(kRelayRound)) {
    const auto near =
        std::make_shared<Descriptor>(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
    if (*near) {
      const auto far = std::make_shared<Descriptor>(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
      const sockaddr_in server = Loopback(port);
      if (connect(far->get(), reinterpret_cast<const sockaddr*>(&server), sizeof server) != 0)
        continue;
      const int yes = 1;
      for (const auto& end : {near, far})
        setsockopt(end->get(), IPPROTO_TCP, TCP_NODELAY, &yes, sizeof yes);
      lanes.insert(lanes.end(), {{near, far}, {far, near}});
    }
    if (silent) continue;
    lanes.remove_if([this](RelayLane& lane) {
      if (!lane.Fill() && lane.buffer.empty()) {
        shutdown(lane.to->get(), SHUT_RDWR);
        return true;
      }
      const std::size_t size = std::min(lane.buffer.size(), kBytesARound);
      send(lane.to->get(), lane.buffer.data(), size, MSG_NOSIGNAL);
      lane.buffer.erase(0, size);
      passed += size;
      return false;
    });
  }
}

}  // namespace spikeloop
