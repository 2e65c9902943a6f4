#include "spikeloop/core/spike_file.h"

#include <fmt/ranges.h>

#include "spikeloop/core/text.h"
#include "spikeloop/tests/support/testing.h"

namespace spikeloop {
namespace {

using namespace std::string_literals;

/// As "name: times | name: times", or else the error.
std::string Read(const std::string& text, const SpikeFileOptions& options = {},
                 const std::string& name = "f") {
  try {
    std::vector<std::string> trains;
    for (const SpikeTrain& train : ParseSpikeFile(text, name, options).trains)
      trains.push_back(fmt::format("{}: {:g}", train.name, fmt::join(train.times, " ")));
    return fmt::format("{}", fmt::join(trains, " | "));
  } catch (const UserError& error) {
    return error.what();
  }
}

std::string NotesOn(const std::string& text, const SpikeFileOptions& options = {}) {
  return Join(ParseSpikeFile(text, "f", options).notes);
}

std::string Utf16(const std::string& ascii) {
  std::string bytes = "\xff\xfe";
  for (char c : ascii) bytes += {c, '\0'};
  return bytes;
}

TEST(SpikeFile, EveryFormOfOneTrainReadsAlike) {
  for (const std::string& text : {
           "1.5\n20.25\n300\n"s,
           "300\r\n1.5\r\n20.25"s,
           "1.5\r20.25\r300\r"s,
           "\xef\xbb\xbf 1.5 \n\n\t20.25\n3e2\n\n"s,
           Utf16("1.5\r\n20.25\r\n300\r\n"),
           "# cell 7\n1.5  # first\n# pause\n20.25\n+300\n"s,
           "1.5 20.25 300\n"s,
           "1.5,20.25,300\n"s,
           "1,5;20,25;300\n"s,
           "time\n1,5\n20,25\n300\n"s,
           "\"1,5\"\n\"20,25\"\n300\n"s,
           "Recording of 3 May\n\nspike time (s)\n0.0015\n0.02025\n0.3\n"s,
           "t [\xc2\xb5s]\n1500\n20250\n300000\n"s,
           "t [\xb5s]\n1500\n20250\n300000\n"s,
           "# time_us\n1500\n20250\n300000\n"s,
           ",time_ms\n0,1.5\n1,20.25\n2,300\n"s,
       }) {
    EXPECT_EQ(Read(text), "0: 1.5 20.25 300") << text;
  }
}

TEST(SpikeFile, EveryFormOfTwoColumnsReadsAlike) {
  for (
      const std::string& text : {
          "channel,time_ms\n2,1.5\n10,7\n2,20.25\n"s,
          "Time (ms)\tNeuron\n20.25\t2\n7\t10\n1.5\t2\n"s,
          "Spikes of May;\n\"unit\";\"time\"\n2;1,5\n10;7\n2;20,25\n;\n"s,
          "sep=;\nunit;time\n2;1,5\n10;7\n2;20,25\n"s,
          "channel,time\n2,\"1,5\"\n10,7\n2,\"20,25\"\n"s,
          "# NEST version: 3.6\n# RecordingBackendASCII version: 2\nsender\ttime_ms\n2\t1.500\n10\t7.000\n2\t20.250\n"s,
          "# time id\n1.5 2\n7 10\n20.25 2\n"s,
          "i,t_s\n2.0,0.0015\n1e1,0.007\n2,0.02025\n"s,
          "amplitude,cluster,time\n9,2,1.5\n8,10,7\n7,2,20.25\n"s,
          "2 1.5\n10 7\n2 20.25\n"s,
          "1.5,2\n7,10\n20.25,2\n"s,
      }) {
    EXPECT_EQ(Read(text), "2: 1.5 20.25 | 10: 7") << text;
  }
  EXPECT_EQ(Read("2\t1\t\n10\t7\t\n", {}, "spikes-1-0.gdf"), "2: 1 | 10: 7");
}

TEST(SpikeFile, EmptyTrainsKeepTheirPlaces) {
  EXPECT_EQ(Read("1 2 3\n\n5\n6 7 8 9\n"), "0: 1 2 3 | 1:  | 2: 5 | 3: 6 7 8 9");
  EXPECT_EQ(Read("1,2,3\n,,\n5,,\n"), "0: 1 2 3 | 1:  | 2: 5");
  EXPECT_EQ(Read(""), "0: ");
  EXPECT_EQ(Read("channel,time\n"), "");
}

TEST(SpikeFile, EachAssumptionIsSaidWithItsFlag) {
  EXPECT_THAT(NotesOn("1\n2\n"), AllOf(HasSubstr("taken as ms"), HasSubstr("--unit")));
  EXPECT_EQ(NotesOn("1\n2\n", {TimeUnit::kSeconds}), "");
  EXPECT_EQ(Read("1\n2\n", {TimeUnit::kSeconds}), "0: 1000 2000");
  EXPECT_EQ(NotesOn("time_ms\n1\n"), "");
  EXPECT_THAT(NotesOn("time_ms\n1\n", {TimeUnit::kSeconds}), HasSubstr("its header says ms"));
  EXPECT_THAT(NotesOn("2 1.5\n10 7\n2 20.25\n"), HasSubstr("--layout"));
  EXPECT_THAT(NotesOn("1 2 3\n\n4 5 6\n"), HasSubstr("above line 3, is an empty train"));
  EXPECT_THAT(NotesOn("trial,unit,time_s\n1,2,3\n"), HasSubstr("not used: 'trial'"));
}

TEST(SpikeFile, ALayoutInDoubtIsRefusedUntilTheFlagSettlesIt) {
  const std::string text = "1,5\n2,7\n";
  EXPECT_THAT(Read(text), HasSubstr("--layout"));
  EXPECT_EQ(Read(text, {.layout = SpikeLayout::kTimes}), "0: 1.5 2.7");
  EXPECT_EQ(Read(text, {.layout = SpikeLayout::kRows}), "0: 1 5 | 1: 2 7");
  EXPECT_EQ(Read(text, {.layout = SpikeLayout::kChannelTime}), "1: 5 | 2: 7");
  EXPECT_EQ(Read(text, {.layout = SpikeLayout::kTimeChannel}), "5: 1 | 7: 2");
}

TEST(SpikeFile, ABadRowIsNamedByItsLine) {
  for (const auto& [text, error] : std::initializer_list<std::pair<std::string, std::string>>{
           {"1\n2\nx\n4\n", "f:3: expected a time, got 'x'"},
           {"1.O\n2\n", "f:1: "},
           {"nan\n2\n", "f:1: "},
           {"n/a\n2\n", "f:1: "},
           {"\xe2\x88\x92"
            "1\n2\n",
            "f:1: "},
           {"1\n#DIV/0!\n2\n", "f:2: "},
           {"1 2 3\n4 5 #N/A\n", "f:2: "},
           {"time\tcell\n1 s\ta\n2 s\tb\n", "f:2: "},
           {"time,cell\nt=1,a\nt=2,b\n", "f:2: "},
           {"1\n2\n3 4\n5\n", "f:3: most lines have one value"},
           {"time\n1.5\n2,500\n", "f:3: '2,500' has another decimal mark"},
           {"1\n1e300\n", "f:2: '1e300' is beyond the limit"},
           {"channel,time\n1,oops\n1,3\n", "f:2: "},
           {"channel,time\n1,2\n3\n", "f:3: expected 2 values"},
           {"channel,time\n1,2\n1,3,5\n", "f:3: expected 2 values"},
           {"channel,time\n1.5,2\n", "f:2: expected a channel"},
           {"start time,end time\n1,2\n", "f:1: the time could be"},
           {"time (samples)\n1\n", "f:1: 'time (samples)' is not in s, ms or us"},
           {"only words\n", "f:1: "},
           {"\x93NUMPY\x01\x00v\x00{"s, "f: "},
       }) {
    EXPECT_THAT(Read(text), testing::StartsWith(error)) << text;
  }
}

TEST(SpikeFile, WhatIsWrittenReadsBackAndHoldsNoFormula) {
  const SpikeTrains trains = {{"-3", {0.1}}, {"7", {-2, 1e9 + 0.25}}, {"a \"b\", #c", {3}}};
  EXPECT_EQ(ParseSpikeFile(FormatSpikeFile(trains), "f").trains, trains);
  const SpikeTrains formula = {{"=1+1", {3}}};
  EXPECT_EQ(FormatSpikeFile(formula), "channel,time_ms\n'=1+1,3\n");
  EXPECT_EQ(ParseSpikeFile(FormatSpikeFile(formula), "f").trains, formula);
}

}  // namespace
}  // namespace spikeloop
