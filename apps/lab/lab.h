#pragma once

#include <atomic>
#include <ostream>
#include <string>

#include "spikeloop/experiment/config.h"

namespace spikeloop {

struct LabOptions {
  Config config;
  std::string listen;  ///< If empty, a private unix socket.
  std::string web;
  double speed = 0;  ///< The session's pace, with the meaning of Pace::real_time.
  bool open_browser = true;
  const std::atomic<bool>* stop = nullptr;
};

/// Runs a server with the web lab, and the config's agent in the session "lab", until it is
/// stopped. The config's timeline is left out: the user steers.
void RunLab(const LabOptions& options, std::ostream& report);

/// Serves the web lab for the sessions of a server that runs already, until it is stopped. Of the
/// options it uses `web`, `open_browser` and `stop`. If there is a `token`, the page asks for it
/// and passes it on, and other pages may then show this one in a frame, as a notebook does.
void ShowLabOf(const std::string& server, const std::string& token, const LabOptions& options,
               std::ostream& report);

}  // namespace spikeloop
