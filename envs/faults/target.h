#pragma once

#include <string_view>
#include <vector>

#include "spikeloop/core/description.h"
#include "spikeloop/core/random.h"
#include "spikeloop/core/spike.h"

namespace spikeloop {

/// Some channels of one line.
class Target {
 public:
  /// `text` is a line's name (`reward`, `sensor`), or `sensor/` or `actuator/` and a selection as
  /// SelectChannels reads it. Of those channels a random `share` is kept; a larger share from the
  /// same `random` contains the smaller. Throws KeyError, listing what exists.
  Target(const Wiring& wiring, std::string_view text, double share, Random random);

  Line line() const { return line_; }
  int line_size() const { return static_cast<int>(places_.size()); }
  /// In the order named.
  const std::vector<int>& channels() const { return channels_; }
  /// Where `channel` stands in channels(), or −1.
  int PlaceOf(int channel) const { return places_[channel]; }
  bool Covers(const Spike& spike) const { return places_[spike.channel] >= 0; }

 private:
  Line line_ = Line::kSensor;
  std::vector<int> channels_;
  std::vector<int> places_;
};

/// The index among `body.specs` of the live setting that a target `body/NAME` names.
std::size_t FindLiveSetting(const BodyDescription& body, std::string_view target);

}  // namespace spikeloop
