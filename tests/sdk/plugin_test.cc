#include "spikeloop/envs/bodies.h"
#include "spikeloop/tests/support/lab.h"

namespace spikeloop {
namespace {

class Plugins : public Lab {
 protected:
  static std::string Library(const std::string& name) {
    return SPIKELOOP_PLUGIN_DIR "/" + name + ".so";
  }

  nlohmann::json Run(const Words& flags) const {
    const Outcome outcome = Spikeloop(
        Joined({"run", SourcePath("sdk/examples/plugins/corridor.yaml"), "--out", PathOf("out"),
                "--plugin", Library("corridor"), "--plugin", Library("onset")},
               flags));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return nlohmann::json::parse(Contents(PathOf("out/summary.json")));
  }
};

TEST_F(Plugins, TheAgentLearnsInAPluggedInBody) {
  EXPECT_GT(Run({"--seed", "101"})["phases"][0]["score"], 0.8);
  EXPECT_LT(Run({"--seed", "101", "--set", "agent.rule=none"})["phases"][0]["score"], 0.15);
}

TEST_F(Plugins, ARunWithThemResumesAndReplays) {
  const auto whole = Run({"--ticks", "4000", "--record", PathOf("r")})["digest"];
  Run({"--ticks", "1700", "--transport", "embedded"});
  EXPECT_EQ(Run({"--ticks", "4000", "--resume", PathOf("out/run.checkpoint")})["digest"], whole);
  EXPECT_EQ(Spikeloop({"replay", PathOf("r"), "--plugin", Library("corridor")}).status, 0);
  EXPECT_THAT(Spikeloop({"replay", PathOf("r")}).err, HasSubstr("unknown body 'corridor'"));
}

TEST_F(Plugins, AClientCanUseThemButNotLoadThem) {
  StartServer({"--plugin", Library("corridor")});
  const auto agent = StartAgent("s");
  ASSERT_TRUE(Advances("s"));
  EXPECT_THAT(Ask({"swap", "s", "corridor", "--set", "reach=0"}).err,
              HasSubstr("reach: 0 is out of range"));
  Do({"swap", "s", "corridor"});
  EXPECT_TRUE(agent->Prints("corridor"));
  EXPECT_THAT(Ask({"swap", "s", Library("onset")}).err, HasSubstr("unknown body"));
  EXPECT_THAT(
      Ask({"tune", "s", "--set", "components=[{name: c, kind: " + Library("onset") + "}]"}).err,
      HasSubstr("unknown component"));
}

TEST_F(Plugins, AWrongOneIsRefusedByName) {
  ReplaceFile(PathOf("text.so"), "not a library");
  for (const auto& [path, cause] : std::vector<std::pair<std::string, std::string>>{
           {Library("stale"), "built for Spikeloop 0.1.0, and this is"},
           {Library("stale"), "build it again"},
           {PathOf("text.so"), "cannot load it"},
           {"libm.so.6", "cannot load it"},
           {Library("corridor"), "there is a body 'corridor' already"}}) {
    const Outcome outcome =
        Spikeloop({"bodies", "--plugin", Library("corridor"), "--plugin", path});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, AllOf(HasSubstr(path), HasSubstr(cause)));
  }
}

class BodyWithNegativeCost : public Body {
 public:
  BodyDescription Describe() const override {
    BodyDescription description = DescribeBody({"grid"});
    description.wiring.punishment_cost = -1;
    return description;
  }
  Fields settings() override { return {}; }
  void Step(std::span<const Spike> /*actuators*/, Frame& /*frame*/) override {}
  std::span<const Tally> metrics() const override { return {}; }
  std::vector<Shape> Draw() const override { return {}; }
  void Persist(Archive& /*archive*/) override {}
};

TEST(PluginBodies, OneWithACostOutOfRangeIsRefused) {
  const auto make = [](const Settings& /*settings*/, Random /*random*/) -> std::unique_ptr<Body> {
    return std::make_unique<BodyWithNegativeCost>();
  };
  const BodyKind kind = {.name = "costly", .make = make};
  EXPECT_THAT(ErrorOf([&] { AddBodyKind(kind); }), HasSubstr("punishment_cost is -1"));
}

}  // namespace
}  // namespace spikeloop
