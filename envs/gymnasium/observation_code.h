// Turns an observation into sensor spikes. The same observation always gives the same spikes.
#pragma once

#include <span>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/spike.h"
#include "spikeloop/envs/gymnasium/spaces.h"
#include "spikeloop/envs/gymnasium/value_code.h"

namespace spikeloop::gymnasium {

/// A choice has a channel for each option, and the chosen one fires on every tick. A Box's value
/// has the channels of a ValueCode. In an image or a very large Box it has one channel, whose rate
/// follows the value, and which it may have to share with its neighbours.
class ObservationCode {
 public:
  /// `ranges` has an entry for each value. If there would be more than `most_ports` ports, they are
  /// joined. Throws UserError if the observation cannot be fitted into a body's limits.
  ObservationCode(const Parts& parts, std::span<const ValueRange> ranges, int frame_ticks,
                  std::size_t most_ports);

  const Ports& ports() const { return ports_; }
  /// The most spikes that one frame can have.
  int most_spikes() const { return static_cast<int>(MostActive()) * ticks_; }

  /// Overwrites `spikes`. No value may be NaN, and each choice must be in its range.
  void Encode(std::span<const double> observation, Spikes& spikes) const;
  /// Draws a bar for each of some values, which shows its place in its range.
  std::vector<Shape> Draw(std::span<const double> observation) const;

 private:
  // In each of these, `value` is an index into the observation, and `channel` the first channel.
  struct Tuned {
    std::size_t value;
    int channel;
    ValueCode code;
  };
  /// A choice among very many options is sent as several digits.
  struct Digit {
    std::size_t value;
    int channel;
    int base;
    std::uint64_t unit;
  };
  struct Rated {
    std::size_t value;
    int channel;
    std::vector<int> pools;        ///< For each value, its channel within the part.
    std::vector<int> pool_sizes;   ///< For each channel, its number of values.
    std::vector<ValueCode> codes;  ///< For each value. It is empty for an image.
    Range shades;                  ///< The values of an image that are silent and fully active.
  };

  /// Returns the activity of each channel, from 0 to 1.
  static std::vector<double> Activities(const Rated& rated, std::span<const double> observation);

  void AddValues(const Part& part, std::size_t first, std::span<const ValueRange> ranges,
                 bool joined);
  void AddRated(const Part& part, std::size_t first, std::span<const ValueRange> ranges, int most);
  std::size_t MostActive() const;

  int ticks_;
  Ports ports_;
  int channels_ = 0;
  std::vector<Tuned> tuned_;
  std::vector<Digit> digits_;
  std::vector<Rated> rated_;
};

}  // namespace spikeloop::gymnasium
