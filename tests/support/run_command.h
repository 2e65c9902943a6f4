#pragma once

#include "spikeloop/tests/support/lab.h"

namespace spikeloop {

/// For tests of `spikeloop run`.
class RunCommand : public Lab {
 protected:
  /// The main job's five phases, briefly.
  Words Short(const std::string& out, const Words& flags = {}) const {
    Words words = {"run", "adaptation", "--out", PathOf(out)};
    for (int phase = 0; phase < 5; ++phase)
      words = Joined(words, {"--set", fmt::format("timeline.{}.ticks=2e4", phase)});
    return Joined(words, flags);
  }

  Words Endless(const Words& flags = {}) const {
    return Program(Joined({"run", "grid3", "--ticks", "1e14", "--out", PathOf("out")}, flags));
  }

  nlohmann::json Summary(const std::string& out) const {
    return nlohmann::json::parse(Contents(PathOf(out + "/summary.json")));
  }

  std::string DigestOf(const Words& words) const {
    const Outcome outcome = Spikeloop(words);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(Contents(words[3] + "/summary.json"))["digest"];
  }
};

}  // namespace spikeloop
