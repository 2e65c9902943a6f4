#pragma once

#include "spikeloop/core/session/session_link.h"

namespace spikeloop {

/// The session link that Session::Attach returns, with more calls for the server's transports.
class ServedLink : public SessionLink {
 public:
  /// Reports that a piece of the agent's state has arrived, which extends the wait of those who
  /// need it.
  virtual void NoteProgress() = 0;
  /// Exchanges the replicas' frames in observation() with as many others, which saves a copy. What
  /// observation() then shows of them means nothing until the next step has made a frame.
  virtual void SwapFrames(std::vector<Frame>& frames) = 0;
};

}  // namespace spikeloop
