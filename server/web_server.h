#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "spikeloop/core/address.h"
#include "spikeloop/server/access.h"

namespace spikeloop {

struct Page {
  std::string content_type;
  std::function<std::string()> body;
};

/// Serves a few pages over HTTP, on a thread of its own, under the same Access as gRPC.
class WebServer {
 public:
  /// `pages` are by path.
  WebServer(const Address& address, const Access& access, std::map<std::string, Page> pages);
  ~WebServer();

  int port() const;

 private:
  class Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace spikeloop
