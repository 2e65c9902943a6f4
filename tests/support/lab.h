#pragma once

#include <csignal>
#include <memory>
#include <nlohmann/json.hpp>

#include "spikeloop/tests/support/process.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {

/// A directory to work in and, once started, a real `spikeloop serve` on a socket there.
class Lab : public testing::Test {
 protected:
  std::string PathOf(const std::string& name) const { return directory_.path() / name; }
  std::string address() const { return "unix:" + PathOf("socket"); }

  void StartServer(const Words& flags = {}) {
    server_.reset();
    server_ = std::make_unique<Process>(Program(Joined({"serve", "--listen", address()}, flags)));
    ASSERT_TRUE(server_->Prints("listening on")) << server_->err();
  }

  std::unique_ptr<Process> StartAgent(const std::string& session, const Words& flags = {}) const {
    return std::make_unique<Process>(
        Program(Joined({"agent", "grid3", "--session", session, "--connect", address()}, flags)));
  }

  /// Runs a command against the server.
  Outcome Ask(const Words& words) const {
    return Spikeloop(Joined(words, {"--connect", address()}));
  }

  /// As Ask, for a command that must succeed. Returns what it printed.
  std::string Do(const Words& words) const {
    const Outcome outcome = Ask(words);
    EXPECT_EQ(outcome.status, 0) << words[0] << ": " << outcome.err;
    return outcome.out;
  }

  /// An empty object if there is no such session.
  nlohmann::json Info(const std::string& session) const {
    for (const auto& info : nlohmann::json::parse(Do({"sessions", "--json"}))) {
      if (info["name"] == session) return info;
    }
    return nlohmann::json::object();
  }

  Ticks TickOf(const std::string& session) const { return Info(session).value("tick", Ticks{0}); }

  bool Advances(const std::string& session) const {
    const Ticks before = TickOf(session);
    return Eventually([&] { return TickOf(session) > before + 1000; });
  }

  static Words Joined(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
  }

  TemporaryDirectory directory_;
  std::unique_ptr<Process> server_;
};

}  // namespace spikeloop
