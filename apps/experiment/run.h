// Runs a whole experiment as `spikeloop run` does: it starts a server, plays the config's timeline
// with the agent, and writes the results.
#pragma once

#include <atomic>
#include <filesystem>
#include <optional>
#include <ostream>
#include <string>

#include "spikeloop/experiment/config.h"
#include "spikeloop/experiment/report/results.h"
#include "spikeloop/server/web/web_site.h"

namespace spikeloop {

/// Says how the agent reaches the run's server. With kShm (shared memory) and kGrpc the server is a
/// child process, and with kEmbedded it runs inside this process. It also does so if the config has
/// Gymnasium bodies, whose hosts belong to this process.
enum class Transport { kShm, kGrpc, kEmbedded };

/// The name of a run's session, by which other clients of its server can watch or steer it.
constexpr const char* kRunSession = "run";

struct RunOptions {
  Config config;
  std::string title = "run";  ///< The title of the learning curve and the report.
  std::filesystem::path out;  ///< The folder for the results.
  Transport transport = Transport::kShm;
  std::filesystem::path program = "spikeloop";  ///< The program that is started as the server.
  std::string listen;  ///< The server's address. If it is empty, a private unix socket is used.
  std::string web;     ///< HOST:PORT for the web lab. If it is empty, there is none.
  Routes web_routes;   ///< The lab's page, which an embedded server must be given.
  /// The plug-ins that this process has loaded, for the server to load.
  std::vector<std::string> plugins;
  int threads = 0;  ///< The most threads for the server's replicas. 0 is one for each core.

  std::filesystem::path record;  ///< If it is not empty, the run is recorded to this file.
  /// A checkpoint of this same experiment, from which the run continues.
  std::filesystem::path resume;
  /// A checkpoint of any experiment, whose weights the new agent starts with.
  std::filesystem::path load;
  /// The interval between checkpoints. One is always written at the end, and with 0 it is the only
  /// one.
  double checkpoint_seconds = 30;

  /// Setting it ends the run early, with its results so far.
  const std::atomic<bool>* stop = nullptr;

  /// The config as the user wrote it, before defaults were filled in. When a run resumes, a setting
  /// that this leaves out takes the checkpoint's value. If this is absent, each of the agent's
  /// settings that has its default value counts as left out.
  std::optional<ConfigNode> stated;
};

/// Plays an experiment's timeline, with this process as the agent. It prints progress to standard
/// error and the table of phases to `report`, and writes its files to `options.out`. Earlier
/// results there are kept in a subfolder, unless the run resumes from that folder's checkpoint.
/// Throws UserError for bad options, and SystemError if the server or the disk fails.
RunResult RunExperiment(const RunOptions& options, std::ostream& report);

}  // namespace spikeloop
