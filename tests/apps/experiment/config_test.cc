#include <locale>

#include "spikeloop/core/config/yaml.h"
#include "spikeloop/experiment/config_source.h"
#include "spikeloop/experiment/terminal/reference.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

const std::string kTimeline = "timeline: [{phase: p, ticks: 100}]\n";

std::string Resolved(const std::string& text) {
  return FormatYaml(ToConfig(ReadConfig(ParseYaml(text, "c.yaml"))));
}

std::string RefusalOfConfig(const std::string& text) {
  return ErrorOf([&] { Resolved(text); });
}

std::string WithEvents(const std::string& events) {
  return "body: grid\ntimeline:\n- phase: p\n  ticks: 10\n  events:\n" + events;
}

TEST(Config, EveryShippedOneResolvesToAFixedPointUnderEveryRule) {
  for (const char* name : {"adaptation", "grid3", "grid5", "grid10", "resilience", "soccer"}) {
    for (const std::string rule : {"policy_gradient", "actor_critic", "none"}) {
      const std::string resolved = FormatYaml(ToConfig(LoadConfig(name, {"agent.rule=" + rule})));
      EXPECT_THAT(resolved, HasSubstr("rule: " + rule));
      EXPECT_EQ(Resolved(resolved), resolved) << name;
    }
  }
}

TEST(Config, AMapIsAListOfRowsOrABlockOfTextAndIsWrittenAsAList) {
  const auto read = [](const std::string& map) {
    return ReadConfig(ParseYaml(
        "timeline: [{phase: a, ticks: 1}]\nbody:\n  kind: grid\n  map: " + map, "m.yaml"));
  };
  const Config listed = read(R"(["#S.", "..F"])");
  const std::string written = FormatYaml(ToConfig(listed));
  EXPECT_THAT(written, HasSubstr("map:\n    - \"#S.\"\n    - \"..F\"\n"));
  EXPECT_EQ(FormatYaml(ToConfig(read("|\n    #S.\n    ..F\n"))), written);
  EXPECT_EQ(ReadConfig(ParseYaml(written, "")).body.settings, listed.body.settings);
  EXPECT_THAT(ErrorOf([&] { read("\n    - S.F\n    - #.#\n"); }),
              HasSubstr("body.map.1: this is empty; put each row in quotes"));
  EXPECT_THAT(ErrorOf([&] { read("[S.F, .F]"); }),
              HasSubstr("m.yaml:4: body.map: row 2, column 3"));
  EXPECT_THAT(ErrorOf([&] { read("[]"); }), HasSubstr("give at least one row"));
}

TEST(Config, ErrorsNameFileLineAndKey) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"body: grid\nagent:\n  kapa: 1\n" + kTimeline,
       "c.yaml:3: agent.kapa: unknown key 'kapa'; did you mean 'kappa'?"},
      {"body: grid\nagent:\n  kappa: .nan\n" + kTimeline,
       "c.yaml:3: agent.kappa: expected a finite number"},
      {"body: grid\nagent:\n  kappa: 0,2\n" + kTimeline,
       "c.yaml:3: agent.kappa: expected a finite number, got '0,2'; a comma"},
      {"body: grid\nagent: {kappa: 0,2}\n" + kTimeline,
       "c.yaml:2: agent.2: a comma splits a number"},
      {"body: grid\nagent:\n  kappa: [1]\n" + kTimeline,
       "c.yaml:3: agent.kappa: expected a single value, got a list"},
      {"body: grid\nagent:\n  kappa:\n" + kTimeline,
       "c.yaml:3: agent.kappa: expected a single value, got nothing"},
      {"body: grid\nagent: 3\n" + kTimeline, "c.yaml:2: agent: expected keys and values"},
      {"body: grid\nagent:\n  links:\n  - {from: motor, to: motor}\n" + kTimeline,
       "c.yaml:4: agent.links.0: a link to the same"},
      {"body: grid\nagent:\n  silenced: motor/16\n" + kTimeline,
       "c.yaml:3: agent.silenced: unknown channel"},
      {"body: {kind: grid, size: 100}\nagent: {neurons: 9000}\n" + kTimeline,
       "c.yaml:2: agent: 9000 neurons on 20000 channels"},
      {"body:\n  kind: grid\n  size: 1\n" + kTimeline,
       "c.yaml:3: body.size: 1 is out of range; use 2 to 100 cells"},
      {"body:\n  kind: gird\n" + kTimeline,
       "c.yaml:2: body.kind: unknown body 'gird'; did you mean 'grid'? Known: grid, soccer"},
      {"body:\n  size: 3\n  knid: grid\n" + kTimeline,
       "c.yaml:3: body.knid: unknown key 'knid'; did you mean 'kind'?"},
      {"body: grid\n", "c.yaml:1: the key 'timeline' is missing"},
      {"# nothing\n", "the config is empty"},
      {"version: 2\nnovel: 1\n", "c.yaml:1: version: the config has version 2"},
      {"body: grid\ntimeline:\n- {phase: p, ticks: 1}\n- {phase: p, ticks: 1}",
       "c.yaml:4: timeline.1.phase: an earlier phase"},
      {"body: grid\ntimeline:\n- {phase: =1+1, ticks: 1}",
       "c.yaml:3: timeline.0.phase: '=1+1' is not a valid name"},
      {WithEvents("  - clear: A\n"), "c.yaml:6: timeline.0.events.0.clear: unknown fault 'A'"},
      {WithEvents("  - swop: grid\n"), "did you mean 'swap'?"},
      {WithEvents("  - swap: soccer\n  - fault:\n      kind: dead\n      target: actuator/left\n"),
       "c.yaml:9: timeline.0.events.1.fault.target: unknown channel 'left'"},
      {WithEvents("  - fault:\n      kind: drop\n      target: reward\n      probability: 2\n"),
       "c.yaml:9: timeline.0.events.0.fault.probability: 2 is out of range"},
  };
  for (const auto& [text, expected] : cases)
    EXPECT_THAT(RefusalOfConfig(text), HasSubstr(expected));
  EXPECT_THAT(ErrorOf([] { LoadConfig("grid3", {"agent.kappa=-1"}); }),
              HasSubstr("--set 'agent.kappa=-1': agent.kappa: -1 is out"));
  EXPECT_THAT(ErrorOf([] { LoadConfig("grid4"); }), HasSubstr("Shipped: adaptation, detour"));
}

TEST(Config, AnchorsAndOtherSpellingsResolveAsTheCleanFileDoes) {
  EXPECT_EQ(Resolved("anchors: [&long {ticks: 2_000_000}]\nbody: {kind: grid, size: 010}\nagent: "
                     "{frozen: Yes, kappa: '.25'}\n"
                     "timeline: [{phase: a, <<: *long}, {<<: *long, phase: b, ticks: 3e6}]"),
            Resolved("body: {kind: grid, size: 10}\nagent: {frozen: true, kappa: 0.25}\n"
                     "timeline: [{phase: a, ticks: 2000000}, {phase: b, ticks: 3000000}]"));
}

TEST(Config, IgnoresADecimalCommaLocale) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::string expected = FormatYaml(ToConfig(LoadConfig("adaptation")));
  const std::locale before = std::locale::global(std::locale(std::locale(), new Comma));
  EXPECT_EQ(FormatYaml(ToConfig(LoadConfig("adaptation"))), expected);
  std::locale::global(before);
}

TEST(Config, FreezingAPhaseLastsToTheEnd) {
  Config config = LoadConfig("adaptation", {"timeline.soccer.events=[{agent: {frozen: false}}]"});
  EXPECT_THAT(ErrorOf([&] { config.FreezeAt("cross"); }), HasSubstr("did you mean 'crossed'?"));
  config.FreezeAt("crossed");
  EXPECT_TRUE(config.timeline[3].events.back() == Event(TuneAgent{{{"frozen", "true"}}}));
  EXPECT_TRUE(config.timeline[4].events.back() == Event(TuneAgent{}));
}

TEST(Reference, ThePageIsUpToDate) {
  EXPECT_EQ(Contents(SourcePath("docs/reference/settings.md")), FormatReference())
      << "Run: build/spikeloop reference > docs/reference/settings.md";
}

}  // namespace
}  // namespace spikeloop
