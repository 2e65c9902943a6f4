// How one observed number gets its place among a port's channels. Nothing here is random or
// remembers a frame.
#pragma once

namespace spikeloop::gymnasium {

/// What is known of one value of a Box before a session starts.
struct ValueRange {
  double low = 0;  ///< `low` and `high` are the declared bounds, for which IsBound may be false.
  double high = 0;
  // The rest is what the probe saw.
  double mean = 0;
  double spread = 0;  ///< The standard deviation. It is 0 if the value never varied.
  double least = 0;
  double greatest = 0;
};

class ValueCode {
 public:
  static constexpr int kChannels = 9;

  explicit ValueCode(const ValueRange& range);

  /// Returns the value's place from −1 to 1, where the mean is at 0. The value may be infinite.
  double Place(double value) const;

 private:
  double Compressed(double value) const;

  double centre_;
  double scale_;
  double below_;  ///< The size of Compressed at the lower end, and `above_` at the upper.
  double above_;
};

}  // namespace spikeloop::gymnasium
