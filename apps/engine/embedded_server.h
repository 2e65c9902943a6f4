// A server inside Python's process. It has no socket and no thread: it answers the protocol's
// calls, as bytes, on the thread that makes them.
#pragma once

#include "spikeloop/engine/interpreter.h"
#include "spikeloop/server/session/sessions.h"

namespace spikeloop::engine {

class EmbeddedServer {
 public:
  explicit EmbeddedServer(std::vector<std::shared_ptr<LocalHost>> hosts = {})
      : sessions_(MakeForThisProcess<Sessions>(SessionsOptions{.local_hosts = std::move(hosts)},
                                               Log())) {}

  /// Throws UserError in a forked child.
  const std::shared_ptr<Sessions>& sessions() const {
    birthplace_.Check();
    return sessions_;
  }

 private:
  Birthplace birthplace_;
  std::shared_ptr<Sessions> sessions_;
};

void BindServer(nb::module_& module);
void BindDialogues(nb::module_& module);

}  // namespace spikeloop::engine
