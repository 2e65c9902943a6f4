#pragma once

#include "spikeloop/server/hosting/hosts.h"
#include "spikeloop/server/session/log.h"
#include "spikeloop/v1/spikeloop.pb.h"

namespace spikeloop {

/// The server's side of one Host call. Destroying it withdraws the host's offer.
class HostDialogue {
 public:
  HostDialogue(Hosts& hosts, Log log) : hosts_(hosts), log_(std::move(log)) {}
  HostDialogue(const HostDialogue&) = delete;
  HostDialogue& operator=(const HostDialogue&) = delete;
  ~HostDialogue();

  /// Takes the offer or an answer, and returns the next request, which lasts until the next call.
  /// Throws UserError if the host breaks the contract, and the call is then over.
  const v1::HostRequest& Answer(const v1::HostMessage& message);

 private:
  void TakeAnswer(const v1::HostMessage& message);

  Hosts& hosts_;
  const Log log_;
  std::string kind_;
  std::shared_ptr<Host> host_;
  v1::HostRequest request_;
};

}  // namespace spikeloop
