#include "spikeloop/core/spike_file.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <unordered_map>

#include "spikeloop/core/encoding.h"
#include "spikeloop/core/files.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/numbers.h"
#include "spikeloop/core/text.h"

namespace spikeloop {
namespace {

using Cells = std::vector<std::string_view>;

constexpr std::array<std::string_view, 3> kUnitNames = {"s", "ms", "us"};

bool IsWhole(double value) { return value == std::floor(value) && std::abs(value) <= 0x1p53; }

/// A line of words. Any other may be a row that went wrong.
bool IsTitle(std::string_view text) {
  Cells cells;
  SplitCells(text, SeparatorOf(text), cells);
  return std::none_of(cells.begin(), cells.end(), MayBeValue);
}

/// What separates the cells of a file that has no header.
char SeparatorOfRows(TextLines lines, SpikeLayout layout) {
  bool commas = false;
  bool commas_separate = false;
  bool spaces = false;
  Cells cells;
  while (const std::optional<TextLine> line = lines.NextFilled()) {
    const std::string_view text = Trim(line->text);
    const char separator = SeparatorOf(text);
    if (separator == ';' || separator == '|') return separator;
    SplitCells(text, ' ', cells);
    spaces |= cells.size() > 1;
    if (text.find(',') == std::string_view::npos) continue;
    commas |= separator == ',';
    commas_separate |= std::any_of(cells.begin(), cells.end(), [](std::string_view cell) {
      return cell.find(',') != std::string_view::npos &&
             (!ReadDecimal(cell) || cell.front() == ',' || cell.back() == ',');
    });
  }
  if (commas_separate) return ',';
  return commas && !spaces && layout != SpikeLayout::kTimes ? ',' : ' ';
}

/// The shape of the rows of a file that has no header.
struct Survey {
  std::array<std::int64_t, 3> rows{};  ///< With one cell, with two, and with more.
  /// The first line with other than one cell, and with other than two.
  std::array<std::int64_t, 2> exception{};
  bool padded = false;  ///< Whether a second cell is like 05: the end of a number such as 1,05.
  std::array<bool, 2> whole = {true, true};
  std::array<bool, 2> repeats{};

  Survey(TextLines lines, char separator) {
    std::array<std::set<double>, 2> seen;
    Cells cells;
    while (const std::optional<TextLine> line = lines.NextFilled()) {
      SplitCells(line->text, separator, cells);
      ++rows[std::clamp<std::size_t>(cells.size(), 1, 3) - 1];
      for (std::size_t i : {0, 1}) {
        if (cells.size() != i + 1 && exception[i] == 0) exception[i] = line->number;
        if (cells.size() != 2 || !whole[i]) continue;
        const double value = ReadDecimal(cells[i]).value_or(0);
        whole[i] = IsWhole(value);
        if (!repeats[i]) repeats[i] = !seen[i].insert(value).second;
      }
      padded |= cells.size() == 2 && cells[1].size() > 1 && cells[1].front() == '0';
    }
  }
};

class Reader {
 public:
  Reader(std::string_view text, std::string name, const SpikeFileOptions& options)
      : name_(std::move(name)), options_(options), lines_(text) {}

  SpikeFile Read() {
    std::optional<SpikeHeader> header;
    try {
      header = TakeSpikeHeader(lines_);
    } catch (const UserError& error) {
      throw UserError("{}:{}", name_, error.what());
    }
    ChooseUnit(header ? header->unit : std::nullopt);
    if (header && header->columns > 0 && Fits(*header)) {
      if (!header->unused.empty()) Note("these columns are not used: " + Join(header->unused));
      ReadColumns(*header);
    } else {
      ReadWithoutHeader();
    }
    for (auto& [key, times] : trains_) {
      std::sort(times.begin(), times.end());
      file_.trains.push_back({key.name, std::move(times)});
    }
    if (unit_assumed_ && SpikeCount(file_.trains) > 0) {
      Note("it names no unit, so its times are taken as ms; say which with --unit s, ms or us");
    }
    return std::move(file_);
  }

 private:
  struct ChannelKey {
    double number = 0;  ///< Infinite for a word.
    std::string name;

    auto operator<=>(const ChannelKey&) const = default;
  };

  template <class... Args>
  [[noreturn]] void Fail(std::int64_t line, fmt::format_string<Args...> format, Args&&... args) {
    throw UserError("{}:{}: {}", name_, line, fmt::format(format, std::forward<Args>(args)...));
  }

  void Note(const std::string& note) { file_.notes.push_back(name_ + ": " + note); }

  /// NEST's .gdf has a sender and a time in ms on each line, and no header.
  bool IsGdf() const { return name_.ends_with(".gdf"); }

  void ChooseUnit(std::optional<TimeUnit> stated) {
    unit_ = stated.value_or(options_.unit.value_or(TimeUnit::kMilliseconds));
    unit_assumed_ = !stated && !options_.unit && !IsGdf();
    if (options_.unit && options_.unit != unit_) {
      Note(fmt::format("its header says {}, so --unit does not apply to it",
                       kUnitNames[static_cast<int>(unit_)]));
    }
  }

  bool Fits(const SpikeHeader& header) const {
    if (options_.layout == SpikeLayout::kDetect) return true;
    // A header with columns says more than a flag that may be meant for another file.
    return header.columns > 1 || options_.layout == SpikeLayout::kTimes;
  }

  void ReadWithoutHeader() {
    for (TextLines ahead = lines_; const std::optional<TextLine> line = ahead.NextFilled();) {
      if (!IsTitle(line->text)) break;
      // Words alone are no spike file, and least of all an empty one.
      if (++titles_ > 5 || !TextLines(ahead).NextFilled()) ReadTime(Trim(line->text), line->number);
      Note(fmt::format("line {}, {}, is taken as a title", line->number, Quote(line->text)));
      lines_ = ahead;
    }
    char separator = SeparatorOfRows(lines_, options_.layout);
    SpikeLayout layout = options_.layout;
    if (layout == SpikeLayout::kDetect)
      layout = IsGdf() ? SpikeLayout::kChannelTime : DetectLayout(separator);
    if (layout == SpikeLayout::kRows) return ReadRows(separator);
    if (layout == SpikeLayout::kTimes) return ReadColumns({separator, 1});
    const std::size_t time = layout == SpikeLayout::kChannelTime ? 1 : 0;
    ReadColumns({separator, 2, time, 1 - time});
  }

  SpikeLayout DetectLayout(char& separator) {
    const Survey survey(lines_, separator);
    const auto [ones, twos, longer] = survey.rows;
    if (twos + longer == 0) return SpikeLayout::kTimes;
    const bool commas_may_be_decimal =
        separator == ',' && SeparatorOfRows(lines_, SpikeLayout::kTimes) == ' ';
    if (commas_may_be_decimal && survey.padded) {
      separator = ' ';
      return SpikeLayout::kTimes;
    }
    for (std::size_t i : {0, 1}) {
      if (ones + longer > 0 || !survey.whole[i] || !survey.repeats[i] || survey.whole[1 - i])
        continue;
      Note(fmt::format("it has no header, so column {} is taken as the channel; --layout overrides",
                       i + 1));
      return i == 0 ? SpikeLayout::kChannelTime : SpikeLayout::kTimeChannel;
    }
    if (commas_may_be_decimal || ones + longer == 0) {
      throw UserError(
          "{}: without a header, its lines can be read in several ways. Add a header such as "
          "channel,time_ms, or give --layout channel,time or --layout time,channel; --layout rows "
          "for a train on each line{}",
          name_, commas_may_be_decimal ? "; --layout times if the commas are decimal" : "");
    }
    // One odd line must not turn a column of times into many trains.
    if (ones > twos + longer || twos > 2 * (ones + longer)) {
      Fail(survey.exception[ones > twos ? 0 : 1],
           "most lines have {}, and this one has not. Mend it, or give --layout rows if each line "
           "is a train",
           ones > twos ? "one value" : "two values");
    }
    return SpikeLayout::kRows;
  }

  void ReadColumns(const SpikeHeader& header) {
    std::vector<double>* train = header.channel ? nullptr : &TrainOf({0, "0"}, 0);
    const std::size_t least = std::max(header.time, header.channel.value_or(0)) + 1;
    Cells cells;
    while (const std::optional<TextLine> line = lines_.NextFilled()) {
      SplitCells(line->text, header.separator, cells);
      if (cells.size() == 1 && header.separator == '\t') SplitCells(line->text, ' ', cells);
      if (cells.size() < least || cells.size() > header.columns) {
        Fail(line->number, "expected {} value{}, got {}", header.columns,
             header.columns == 1 ? "" : "s", Quote(line->text));
      }
      const double time = ReadTime(cells[header.time], line->number);
      if (header.channel) train = &TrainNamed(cells[*header.channel], line->number);
      train->push_back(time);
    }
  }

  /// A blank line is an empty train, unless it only sets off a title, or ends the file.
  void ReadRows(char separator) {
    int index = 0;
    int blanks = 0;
    bool noted = false;
    Cells cells;
    while (const std::optional<TextLine> line = lines_.Next()) {
      if (line->comment) continue;
      if (line->blank()) {
        blanks += index > 0 || titles_ == 0;
        continue;
      }
      if (blanks > 0 && !std::exchange(noted, true))
        Note(fmt::format("each blank line, as above line {}, is an empty train", line->number));
      for (++blanks; blanks > 1; --blanks, ++index) NumberedTrain(index, line->number);
      blanks = 0;
      std::vector<double>& train = NumberedTrain(index++, line->number);
      SplitCells(line->text, separator, cells);
      for (std::string_view cell : cells) train.push_back(ReadTime(cell, line->number));
    }
  }

  double ReadTime(std::string_view cell, std::int64_t line) {
    const std::optional<double> value = ReadDecimal(cell);
    if (!value)
      Fail(line, "expected a time, got {}; mend it, or start the line with #", Quote(cell));
    // Beside 1.5, a number such as 1,500 is not one and a half.
    const std::size_t mark = cell.find_first_of(".,");
    if (mark != std::string_view::npos &&
        std::exchange(mark_, cell[mark]) == ('.' ^ ',' ^ cell[mark]))
      Fail(line, "{} has another decimal mark than the times before it", Quote(cell));
    const double time = unit_ == TimeUnit::kSeconds        ? *value * 1000
                        : unit_ == TimeUnit::kMicroseconds ? *value / 1000
                                                           : *value;
    if (std::abs(time) > limits::kTicks)
      Fail(line, "{} is beyond the limit of 1e15 ms", Quote(cell));
    return time;
  }

  std::vector<double>& NumberedTrain(std::int64_t number, std::int64_t line) {
    return TrainOf({static_cast<double>(number), std::to_string(number)}, line);
  }

  std::vector<double>& TrainNamed(std::string_view cell, std::int64_t line) {
    std::vector<double>*& train = by_spelling_[cell];
    if (train != nullptr) return *train;
    const std::optional<double> number = ReadDecimal(cell);
    if (cell.empty() || cell.size() > limits::kTrainName || (number && !IsWhole(*number))) {
      Fail(line, "expected a channel (a whole number, or a name of up to {} bytes), got {}",
           limits::kTrainName, Quote(cell));
    }
    train = number ? &NumberedTrain(static_cast<std::int64_t>(*number), line)
                   : &TrainOf({INFINITY, Unescaped(cell)}, line);
    return *train;
  }

  static std::string Unescaped(std::string_view cell) {
    std::string name;
    if (cell.starts_with('\'') && NeedsApostrophe(cell.substr(1))) cell.remove_prefix(1);
    for (std::size_t i = 0; i < cell.size(); i += cell.substr(i).starts_with("\"\"") ? 2 : 1)
      name += cell[i];
    return name;
  }

  std::vector<double>& TrainOf(const ChannelKey& key, std::int64_t line) {
    std::vector<double>& train = trains_[key];
    if (trains_.size() > limits::kTrains)
      Fail(line, "the limit is {} trains", FormatCount(limits::kTrains));
    return train;
  }

  std::string name_;
  SpikeFileOptions options_;
  TextLines lines_;
  TimeUnit unit_ = TimeUnit::kMilliseconds;
  bool unit_assumed_ = false;
  int titles_ = 0;
  char mark_ = 0;  ///< The decimal mark so far.
  std::map<ChannelKey, std::vector<double>> trains_;
  std::unordered_map<std::string_view, std::vector<double>*> by_spelling_;
  SpikeFile file_;
};

}  // namespace

SpikeFile ReadSpikeFile(const std::filesystem::path& path, const SpikeFileOptions& options) {
  return ParseSpikeFile(ReadFile(path, limits::kSpikeFileBytes), path.string(), options);
}

SpikeFile ParseSpikeFile(std::string_view bytes, const std::string& name,
                         const SpikeFileOptions& options) {
  const std::string text = AboutFile(name, [&] { return DecodeText(bytes); });
  if (text.find('\0') != std::string::npos)
    throw UserError("{}: this is not a text file; export the spike times as CSV", name);
  return Reader(text, name, options).Read();
}

std::string FormatSpikeFile(const SpikeTrains& trains) {
  std::vector<std::string> names;
  std::vector<std::pair<double, std::size_t>> spikes;
  for (const SpikeTrain& train : trains) {
    for (double time : train.times) spikes.emplace_back(time, names.size());
    names.push_back(CsvCell(train.name));
  }
  std::sort(spikes.begin(), spikes.end());
  std::string csv = "channel,time_ms\n";
  for (const auto& [time, train] : spikes) csv += fmt::format("{},{}\n", names[train], time);
  return csv;
}

}  // namespace spikeloop
