
#include "spikeloop/tests/fuzz/targets.h"
#include "spikeloop/tests/support/lab.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

// data/formats has a file of every version of every stored format. They stay as they are: what a
// release wrote must open in every later one, and go on to the same spikes.
class Formats : public Lab {
 protected:
  static std::string Sample(const std::string& name) {
    return SourcePath("tests/data/formats/" + name);
  }
};

constexpr const char* kWholeRunDigest = "2d1d93ffc2568e88";

TEST_F(Formats, Version1OfTheConfigGivesItsDigest) {
  EXPECT_THAT(Spikeloop({"run", Sample("v1.yaml"), "--out", PathOf("out")}).out,
              HasSubstr(kWholeRunDigest));
}

TEST_F(Formats, Version1OfTheCheckpointResumesToThatDigest) {
  const Outcome resumed = Spikeloop(
      {"run", Sample("v1.yaml"), "--out", PathOf("out"), "--resume", Sample("v1.checkpoint")});
  EXPECT_THAT(resumed.out, HasSubstr(kWholeRunDigest)) << resumed.err;
}

TEST_F(Formats, Version1OfTheCheckpointResumesTheRuleRehearsal) {
  const Outcome resumed = Spikeloop({"run", Sample("v1.rehearsal.yaml"), "--out", PathOf("out"),
                                     "--resume", Sample("v1.rehearsal.checkpoint")});
  EXPECT_THAT(resumed.out, HasSubstr("56b679e6b5a450bd")) << resumed.err;
}

TEST_F(Formats, Version1OfTheCheckpointResumesASelfModelInAProbe) {
  const Outcome resumed = Spikeloop({"run", Sample("v1.self_model.yaml"), "--out", PathOf("out"),
                                     "--resume", Sample("v1.self_model.checkpoint")});
  EXPECT_THAT(resumed.out, AllOf(HasSubstr("recalled"), HasSubstr("20cc6ac85f49c322")))
      << resumed.err;
}

TEST_F(Formats, Version1OfTheRecordingReplaysToThatDigest) {
  EXPECT_THAT(Spikeloop({"replay", Sample("v1.recording")}).out, HasSubstr(kWholeRunDigest));
}

TEST_F(Formats, Version1OfTheRecordingReplaysAHostedBodyAndAnEdit) {
  EXPECT_THAT(Spikeloop({"replay", Sample("v1.hosted.recording")}).out,
              AllOf(HasSubstr("all 20 frames match, with 2 events"),
                    HasSubstr("20 of them came from a host")));
}

TEST_F(Formats, Version1OfTheCheckpointKeepsAHostedBodyAndAnEditedAgent) {
  StartServer();
  Do({"restore", "s", Sample("v1.hosted.checkpoint")});
  EXPECT_EQ(Info("s")["host_status"], "absent");
  Do({"swap", "s", "grid"});
  const auto agent = StartAgent("s", {"--ticks", "3000"});
  EXPECT_EQ(agent->Wait(), 0);
  EXPECT_THAT(agent->err(), HasSubstr("It has been edited"));
  EXPECT_EQ(Info("s")["digests"][0], "5566c64af771a7d9");
}

TEST_F(Formats, Version1OfTheCheckpointKeepsFindingsAndSurprisal) {
  StartServer();
  Do({"restore", "s", Sample("v1.notes.checkpoint")});
  EXPECT_EQ(Info("s")["surprisal"], 2.5);
  const nlohmann::json second = nlohmann::json::parse(Do({"curve", "s", "--json"}))["replicas"][1];
  EXPECT_EQ(second["findings"], nlohmann::json::parse(R"([{"tick": 40, "noticed_tick": 20,
      "kind": "dead", "target": "sensor/agent", "response": "ignored"}])"));
  EXPECT_EQ(second["phases"][0]["windows"][1]["surprisal"]["peak"], 40);
}

TEST_F(Formats, Version1OfTheStateDirectoryComesBackWithItsAgent) {
  std::filesystem::copy(Sample("v1.state"), PathOf("state"));
  StartServer({"--state", PathOf("state")});
  EXPECT_EQ(TickOf("s"), 1000);
  EXPECT_EQ(StartAgent("s", {"--set", "agent.neurons=4", "--ticks", "3000"})->Wait(), 0);
  EXPECT_EQ(Info("s")["digests"][0], "ffe4e0a4af985670");
}

TEST_F(Formats, Version1OfTheModelGivesItsSpikes) {
  ReplaceFile(PathOf("cue.csv"), "channel,time_ms\na,100\nb,104\n");
  EXPECT_EQ(Spikeloop({"apply", Sample("v1.memory.model"), PathOf("cue.csv")}).out,
            "channel,time_ms\na,100\nb,104\nc,109\nd,112\n");
  EXPECT_EQ(Spikeloop({"apply", Sample("v1.detector.model"), PathOf("cue.csv")}).out,
            "channel,time_ms\nab,107\n");
}

TEST_F(Formats, Version1OfTheExperimentGivesItsFigure) {
  Spikeloop({"reproduce", Sample("v1.experiment.yaml"), "--out", PathOf("out")});
  const auto results = nlohmann::json::parse(Contents(PathOf("out/reproduction.json")));
  EXPECT_NEAR(results[0]["measured"]["trained"], 0, 1e-6);
}

TEST(Fuzzing, NoKeptInputBreaksItsTarget) {
  for (const auto& [folder, target] : {std::pair("fuzz/config", &FuzzConfig),
                                       {"fuzz/requests", FuzzRequests},
                                       {"fuzz/spikes", FuzzSpikes},
                                       {"fuzz/stored", FuzzStored},
                                       {"formats", FuzzStored},
                                       {"fuzz/stream", FuzzStream}}) {
    for (const auto& entry :
         std::filesystem::directory_iterator(SourcePath("tests/data") / folder)) {
      if (entry.is_directory()) continue;
      const auto feed = [&, feed_to = target] { feed_to(Contents(entry.path())); };
      EXPECT_NO_THROW(ErrorOf(feed)) << entry.path();
    }
  }
}

}  // namespace
}  // namespace spikeloop
