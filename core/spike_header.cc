#include "spikeloop/core/spike_header.h"

#include <algorithm>
#include <tuple>

#include "spikeloop/core/error.h"
#include "spikeloop/core/text.h"

namespace spikeloop {
namespace {

using Cells = std::vector<std::string_view>;

constexpr int kLongestTitle = 100;            // [lines]
constexpr std::size_t kLongestHeader = 4096;  // [bytes]

/// The words of a column's name, in lower case: `spikeTime (µs)` has spike, time and us.
class Name {
 public:
  explicit Name(std::string_view text) : words_(1) {
    char before = 0;
    for (char c : text) {
      const bool upper = c >= 'A' && c <= 'Z';
      // The last bytes of µ and μ in UTF-8. The first is also µ in Latin-1.
      const bool micro = c == '\xb5' || (c == '\xbc' && before == '\xce');
      const bool letter = upper || micro || (c >= 'a' && c <= 'z');
      if (!letter || (upper && before >= 'a' && words_.back().size() > 1)) words_.emplace_back();
      if (letter) words_.back() += micro ? 'u' : static_cast<char>(c | 0x20);
      before = c;
    }
    std::erase(words_, "");
  }

  std::optional<TimeUnit> unit() const {
    if (Has("ms msec msecs millis millisecond milliseconds")) return TimeUnit::kMilliseconds;
    if (Has("us usec usecs micros microsecond microseconds")) return TimeUnit::kMicroseconds;
    if (Has("s sec secs second seconds")) return TimeUnit::kSeconds;
    if (Has("tick ticks")) return TimeUnit::kMilliseconds;
    return std::nullopt;
  }
  bool has_foreign_unit() const {
    return Has("ns nanoseconds min minutes h hours sample samples step steps frame frames bins");
  }
  bool is_time() const {
    return Has("t time times timestamp timestamps spiketime spiketimes tick ticks") ||
           (unit() && (words_.size() == 1 || Has("spike spikes")));
  }
  bool is_channel() const {
    return Has(
        "channel channels chan ch neuron neurons unit units sender senders gid gids cell "
        "cluster electrode train");
  }
  /// Such a column is the channel only if no other is.
  bool is_number() const { return Has("i id ids index idx node source"); }

 private:
  bool Has(std::string_view wanted) const {
    const Cells list = Split(wanted, ' ');
    return std::find_first_of(words_.begin(), words_.end(), list.begin(), list.end()) !=
           words_.end();
  }

  std::vector<std::string> words_;
};

bool IsNumber(std::string_view cell) { return ReadDecimal(cell).has_value(); }

/// The cells between separators of any kind.
Cells LooseCells(std::string_view text) {
  Cells cells;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find_first_of(" \t,;|\"", at), text.size());
    if (end > at) cells.push_back(text.substr(at, end - at));
    at = end + 1;
  }
  return cells;
}

/// Between spaces, a unit in brackets belongs to the name before it.
Cells NamesIn(std::string_view text) {
  Cells cells;
  const char separator = SeparatorOf(text);
  SplitCells(text, separator, cells);
  for (std::size_t i = cells.size(); separator == ' ' && i-- > 1;) {
    if (cells[i].find_first_of("([") != 0) continue;
    cells[i - 1] = {cells[i - 1].begin(), cells[i].end()};
    cells.erase(cells.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return cells;
}

std::vector<std::size_t> ColumnsThat(bool (Name::*test)() const, const Cells& names) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if ((Name(names[i]).*test)()) columns.push_back(i);
  }
  return columns;
}

bool IsHeader(std::string_view text) {
  if (text.size() > kLongestHeader) return false;
  const Cells names = NamesIn(text);
  return std::none_of(names.begin(), names.end(), MayBeValue) &&
         (!ColumnsThat(&Name::is_time, names).empty() ||
          (names.size() == 2 && ColumnsThat(&Name::is_channel, names).size() == 1));
}

/// Whether `text` is a row of spikes, given the header so far.
bool IsRow(std::string_view text, std::string_view header) {
  const Cells loose = LooseCells(text.substr(0, kLongestHeader));
  if (std::all_of(loose.begin(), loose.end(), IsNumber) || text.size() > kLongestHeader)
    return true;
  Cells cells;
  SplitCells(text, SeparatorOf(header), cells);
  return cells.size() > 1 && cells.size() == NamesIn(header).size() &&
         std::any_of(cells.begin(), cells.end(), IsNumber);
}

void FindColumns(const Cells& names, std::int64_t line, SpikeHeader& header) {
  const std::vector<std::size_t> times = ColumnsThat(&Name::is_time, names);
  std::vector<std::size_t> channels;
  for (const auto test : {&Name::is_channel, &Name::is_number}) {
    if (channels.empty()) channels = ColumnsThat(test, names);
    if (!times.empty()) std::erase(channels, times.front());
  }
  for (const auto& [what, found] : {std::pair("time", times), std::pair("channel", channels)}) {
    if (found.size() < 2) continue;
    throw UserError("{}: the {} could be {} or {}; rename or remove one of these columns", line,
                    what, Quote(names[found[0]]), Quote(names[found[1]]));
  }
  header.time = times.empty() ? 1 - channels.front() : times.front();
  if (!channels.empty()) header.channel = channels.front();
  // A column without a name numbers the rows, as pandas and R write it.
  if (channels.empty() && names.size() == 2 && !names[1 - header.time].empty())
    header.channel = 1 - header.time;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (i != header.time && i != header.channel && !names[i].empty())
      header.unused.push_back(Quote(names[i]));
  }
}

SpikeHeader ReadHeader(const TextLine& line, std::string_view first_row) {
  Cells names = NamesIn(line.text);
  SpikeHeader header{SeparatorOf(line.text), names.size()};
  Cells row;
  SplitCells(first_row, header.separator, row);
  const bool unsure = line.comment || header.separator == ' ' || names.size() == 1;
  if (unsure && !row.empty() && (names.size() == 1 || row.size() != names.size())) {
    // The words are one name, such as "spike time in ms".
    names = {line.text};
    const char separator = SeparatorOf(first_row);
    header.separator = separator == ',' && !first_row.ends_with(',') ? ' ' : separator;
    SplitCells(first_row, header.separator, row);
    const bool alone = row.size() == 1 && (IsNumber(row[0]) || LooseCells(row[0]).size() == 1);
    header.columns = alone && !line.comment ? 1 : 0;
  } else {
    FindColumns(names, line.number, header);
  }
  const Name time(names[header.time]);
  header.unit = time.unit();
  if (!header.unit && time.has_foreign_unit() && !line.comment) {
    throw UserError("{}: {} is not in s, ms or us; convert the times to one of these", line.number,
                    Quote(names[header.time]));
  }
  return header;
}

}  // namespace

std::optional<SpikeHeader> TakeSpikeHeader(TextLines& lines) {
  std::optional<TextLine> header;
  std::optional<TextLine> last_comment;
  std::optional<std::pair<TextLine, TextLines>> first;
  int titles = 0;
  for (TextLines ahead = lines;;) {
    const std::optional<TextLine> line = titles < kLongestTitle ? ahead.Next() : std::nullopt;
    if (!line) {
      // With no row to follow, what looked like further headers may be rows that went wrong.
      if (first) std::tie(header, lines) = *first;
      break;
    }
    if (line->blank()) continue;
    if (line->comment) {
      last_comment = line;
      continue;
    }
    if (IsRow(line->text, header ? header->text : last_comment.value_or(TextLine()).text)) break;
    ++titles;
    if (!IsHeader(line->text)) continue;
    header = line;
    lines = ahead;
    if (!first) first = {*line, ahead};
  }
  if (titles == 0 && last_comment && IsHeader(last_comment->text)) header = last_comment;
  if (!header) return std::nullopt;
  return ReadHeader(*header, TextLines(lines).NextFilled().value_or(TextLine()).text);
}

}  // namespace spikeloop
