// Every kind of body and fault has a playthrough, and still behaves as it says. See README.md.
#include <algorithm>
#include <cstdlib>
#include <sstream>

#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/bodies.h"
#include "spikeloop/envs/faults/kinds.h"
#include "spikeloop/tests/playthroughs/player.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop::playthrough {
namespace {

constexpr std::string_view kHowToUpdate =
    "SPIKELOOP_UPDATE_PLAYTHROUGHS=1 build/tests/spikeloop_tests --gtest_filter='Playthroughs.*'";
constexpr int kLongestPlaythrough = 80;  // [lines]

std::set<std::string> RegisteredKinds() {
  std::set<std::string> kinds = {fmt::format("bodies/{}", kHostedBody)};
  for (const BodyKind& kind : BodyKinds()) kinds.insert("bodies/" + kind.name);
  kinds.insert({"bodies/grid.maze", "bodies/grid.cue", "bodies/soccer.goal"});
  for (const FaultKind& kind : FaultKinds()) kinds.insert("faults/" + kind.name);
  return kinds;
}

std::string UnifiedDiff(const std::string& stored, const std::string& played) {
  const auto lines_of = [](const std::string& text) {
    std::vector<std::string> lines;
    std::istringstream stream(text);
    for (std::string line; std::getline(stream, line);) lines.push_back(line);
    return lines;
  };
  // EXPECT_EQ prints this same diff, but only after both texts in full.
  return testing::internal::edit_distance::CreateUnifiedDiff(lines_of(stored), lines_of(played), 4);
}

/// Throws UserError, with advice, unless the file is a short and current playthrough of `kind`.
void CheckPlaythrough(const std::filesystem::path& file, const std::string& kind, bool update) {
  if (!std::filesystem::exists(file)) {
    throw UserError(
        "this playthrough is missing. Write its commands, as README.md in tests/playthroughs "
        "explains, and fill in their output with\n  {}",
        kHowToUpdate);
  }
  const std::string stored = Contents(file);
  const Transcript played = Play(stored);
  if (played.text != stored && !update) {
    throw UserError(
        "the behaviour has changed (- stored, + played):\n{}If you meant that, run\n  {}",
        UnifiedDiff(stored, played.text), kHowToUpdate);
  }
  if (played.text != stored) ReplaceFile(file, played.text);
  if (!played.shown.contains(kind.substr(0, kind.find('.')))) {
    throw UserError(
        "it does not show {}. A body must be described and then stepped, and a fault must change "
        "some spikes while it is the only fault",
        kind);
  }
  if (std::ranges::count(played.text, '\n') > kLongestPlaythrough)
    throw UserError("shorten it to {} lines, so that people will read it", kLongestPlaythrough);
}

std::vector<std::string> FindProblems(const std::filesystem::path& folder,
                                      const std::set<std::string>& kinds, bool update = false) {
  std::vector<std::string> problems;
  std::set<std::filesystem::path> files;
  for (const std::string& kind : kinds) {
    const std::filesystem::path file = folder / (kind + ".txt");
    files.insert(file);
    try {
      CheckPlaythrough(file, kind, update);
    } catch (const UserError& error) {
      problems.push_back(file.string() + ": " + error.what());
    }
  }
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.path().extension() == ".txt" && !files.contains(entry.path()))
      problems.push_back(entry.path().string() +
                         ": no such kind exists. Rename or delete the file");
  }
  return problems;
}

TEST(Playthroughs, EveryBodyAndFaultKindHasOneThatIsCurrent) {
  const char* update = std::getenv("SPIKELOOP_UPDATE_PLAYTHROUGHS");
  for (const std::string& problem :
       FindProblems(SourcePath("tests/playthroughs"), RegisteredKinds(),
                    update != nullptr && std::string_view(update) == "1")) {
    ADD_FAILURE() << problem;
  }
}

class PlaythroughCheck : public testing::Test {
 protected:
  PlaythroughCheck() { std::filesystem::create_directory(file.parent_path()); }

  std::string ProblemsWith(const std::string& script, bool update = false) const {
    ReplaceFile(file, script);
    return Join(FindProblems(folder.path(), {"faults/dead"}, update), "\n");
  }

  TemporaryDirectory folder;
  std::filesystem::path file = folder.path() / "faults/dead.txt";
  std::string commands = "body grid\nshow actuator\nadd dead actuator/up\nstep up@1 left@2\n";
};

TEST_F(PlaythroughCheck, ShowsAChangeAsADiffAndRewritesTheFileOnlyOnRequest) {
  EXPECT_EQ(ProblemsWith(commands, /*update=*/true), "");
  std::string text = Contents(file);
  EXPECT_EQ(ProblemsWith(text), "");
  text.replace(text.find("after   left@2"), 14, "after   left@3");
  EXPECT_THAT(ProblemsWith(text),
              AllOf(testing::ContainsRegex("\n- +after +left@3\n\\+ +after +left@2\n"),
                    HasSubstr(std::string(kHowToUpdate))));
  EXPECT_EQ(Contents(file), text);
}

TEST_F(PlaythroughCheck, NamesAMissingFileAndAStaleOne) {
  ReplaceFile(file, commands);
  EXPECT_THAT(FindProblems(folder.path(), {"faults/new"}),
              ElementsAre(HasSubstr("new.txt: this playthrough is missing"),
                          HasSubstr("dead.txt: no such kind")));
}

TEST_F(PlaythroughCheck, RefusesAFaultThatDoesNothingALongFileAndABadCommand) {
  EXPECT_THAT(ProblemsWith("body grid\nadd dead actuator/up\nstep left@2\n", true),
              HasSubstr("does not show faults/dead"));
  EXPECT_THAT(ProblemsWith(commands + std::string(80, '\n'), true), HasSubstr("shorten it"));
  EXPECT_THAT(ProblemsWith(commands + "step lfet@1\n", true),
              AllOf(HasSubstr("dead.txt: line 5"), HasSubstr("lfet")));
  EXPECT_THAT(ProblemsWith("step\n"), HasSubstr("line 1: the first command must be"));
}

}  // namespace
}  // namespace spikeloop::playthrough
