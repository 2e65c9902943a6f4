// Lines, cells and numbers of a table that a person, a script or a spreadsheet has written.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spikeloop {

struct TextLine {
  std::int64_t number = 0;  ///< From 1.
  std::string_view text;    ///< Without a comment at its end. Of a comment, what follows the `#`.
  bool comment = false;

  /// Whether it holds nothing but spaces and separators.
  bool blank() const;
};

/// Walks through decoded text, which must outlive it. A copy walks on by itself.
class TextLines {
 public:
  explicit TextLines(std::string_view text) : rest_(text) {}

  std::optional<TextLine> Next();
  /// The next line that is neither a comment nor blank.
  std::optional<TextLine> NextFilled();

 private:
  std::string_view rest_;
  std::int64_t number_ = 0;
};

/// The first of semicolon, bar, tab and comma that `text` has outside quotes; else a space.
char SeparatorOf(std::string_view text);

/// Replaces `cells` with those of `text`, less their quotes, the spaces around them, and any empty
/// ones at the end. A space as `separator` stands for any run of spaces and tabs.
void SplitCells(std::string_view text, char separator, std::vector<std::string_view>& cells);

/// A finite number, with a decimal point or a decimal comma.
std::optional<double> ReadDecimal(std::string_view cell);

/// Whether it starts as a number does, or stands for a missing one. Such a cell is no name or
/// title.
bool MayBeValue(std::string_view cell);

/// Whether it would pass for a formula or a comment, after any quotes and spaces at its start.
bool NeedsApostrophe(std::string_view text);

/// `text` as a cell of a CSV file. It gets an apostrophe if it needs one.
std::string CsvCell(std::string_view text);

}  // namespace spikeloop
