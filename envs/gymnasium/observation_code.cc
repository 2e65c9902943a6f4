#include "spikeloop/envs/gymnasium/observation_code.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/even_spikes.h"
#include "spikeloop/envs/gymnasium/pooling.h"

namespace spikeloop::gymnasium {
namespace {

constexpr std::size_t kMostTuned = 512;  ///< The values of a Box that get a port each.
constexpr int kMostRated = 4096;         ///< The rate-coded channels of a body.
constexpr int kMostOptions = 16'384;     ///< Of a choice that has a channel for each.
constexpr int kDigitBase = 256;
constexpr Range kShades = {-1, 255};  ///< A picture's bounds lie within these.
constexpr std::size_t kMostBars = 32;

/// The pixels of a picture share one scale. Other tables of numbers need a scale for each value.
bool IsPicture(const Part& part) {
  return part.box && IsImage(part.shape) && std::ranges::min(part.low) >= kShades.min &&
         std::ranges::max(part.high) <= kShades.max;
}

/// A long list of bits is as well served by one channel for each.
bool IsRated(const Part& part) {
  const auto is_bit = [](double high) { return high <= 1; };
  return part.box
             ? part.size() > kMostTuned || IsPicture(part)
             : part.size() > kMostTuned && std::all_of(part.high.begin(), part.high.end(), is_bit);
}

/// Spans the declared bounds, and whatever the probe saw beyond them.
Range ShadesOf(std::span<const ValueRange> ranges) {
  Range shades{0, 1};
  for (const ValueRange& range : ranges) {
    shades.min = std::min({shades.min, range.low, range.least});
    shades.max = std::max({shades.max, range.high, range.greatest});
  }
  return shades;
}

}  // namespace

ObservationCode::ObservationCode(const Parts& parts, std::span<const ValueRange> ranges,
                                 int frame_ticks, std::size_t most_ports)
    : ticks_(frame_ticks) {
  int rated = 0;
  std::size_t ports = 0;
  for (const Part& part : parts) {
    rated += IsRated(part) ? 1 : 0;
    ports += IsRated(part) ? 1 : part.size();
  }
  const int most_active = limits::kSpikesPerFrame / ticks_;
  const auto check_room = [&](std::size_t active) {
    if (std::cmp_less_equal(active, most_active) && channels_ <= limits::kChannels) return;
    throw UserError(Refusal::kOverLimit,
                    "the observation's {} values need more than the limit of {} channels, or of {} "
                    "spikes in a frame; lower frame_ticks, or observe less",
                    ValueCount(parts), limits::kChannels, limits::kSpikesPerFrame);
  };
  check_room(ports);

  // The rate-coded parts come last, and share the room that the others leave.
  int share = 0;
  for (const bool rating : {false, true}) {
    std::size_t first = 0;
    for (const Part& part : parts) {
      const std::span<const ValueRange> own = ranges.subspan(first, part.size());
      if (!rating && !IsRated(part)) AddValues(part, first, own, ports > most_ports);
      if (rating && IsRated(part)) AddRated(part, first, own, share);
      first += part.size();
      check_room(MostActive());
    }
    const int room = std::min(
        {kMostRated, most_active - static_cast<int>(MostActive()), limits::kChannels - channels_});
    share = std::max(1, room / std::max(rated, 1));
  }
  if (ports > most_ports) ports_ = {{"value", channels_}};
}

void ObservationCode::AddValues(const Part& part, std::size_t first,
                                std::span<const ValueRange> ranges, bool joined) {
  for (std::size_t i = 0; i < part.size(); ++i) {
    const int before = channels_;
    if (part.box) {
      tuned_.push_back({first + i, channels_, ValueCode(ranges[i])});
      channels_ += ValueCode::kChannels;
    } else {
      std::uint64_t unit = 1;
      auto last = static_cast<std::uint64_t>(part.high[i]);
      for (const bool many = last >= kMostOptions; many && last >= kDigitBase; last /= kDigitBase) {
        digits_.push_back({first + i, channels_, kDigitBase, unit});
        channels_ += kDigitBase;
        unit *= kDigitBase;
      }
      digits_.push_back({first + i, channels_, static_cast<int>(last) + 1, unit});
      channels_ += digits_.back().base;
    }
    if (channels_ > limits::kChannels) return;
    if (!joined) AddPort(ports_, part, "value", i).size = channels_ - before;
  }
}

void ObservationCode::AddRated(const Part& part, std::size_t first,
                               std::span<const ValueRange> ranges, int most) {
  Rated& rated = rated_.emplace_back(Rated{first, channels_, PoolValues(part.shape, most)});
  rated.pool_sizes.resize(rated.pools.back() + 1);
  for (int pool : rated.pools) ++rated.pool_sizes[pool];
  if (part.box && !IsPicture(part)) {
    rated.codes = std::vector<ValueCode>(ranges.begin(), ranges.end());
  } else {
    rated.shades = ShadesOf(ranges);
  }
  channels_ += AddPort(ports_, part, "value").size = static_cast<int>(rated.pool_sizes.size());
}

std::size_t ObservationCode::MostActive() const {
  std::size_t active = tuned_.size() + digits_.size();
  for (const Rated& rated : rated_) active += rated.pool_sizes.size();
  return active;
}

std::vector<double> ObservationCode::Activities(const Rated& rated,
                                                std::span<const double> observation) {
  const auto [dark, bright] = rated.shades;
  std::vector<double> activities(rated.pool_sizes.size());
  for (std::size_t i = 0; i < rated.pools.size(); ++i) {
    const double value = observation[rated.value + i];
    // Halves keep the differences of the largest numbers finite.
    activities[rated.pools[i]] +=
        rated.codes.empty()
            ? (std::clamp(value, dark, bright) / 2 - dark / 2) / (bright / 2 - dark / 2)
            : (rated.codes[i].Place(value) + 1) / 2;
  }
  for (std::size_t k = 0; k < activities.size(); ++k) activities[k] /= rated.pool_sizes[k];
  return activities;
}

void ObservationCode::Encode(std::span<const double> observation, Spikes& spikes) const {
  EvenSpikes even(ticks_, 2 * MostActive());
  for (const Tuned& tuned : tuned_)
    even.AddPlace(tuned.channel, ValueCode::kChannels, tuned.code.Place(observation[tuned.value]));
  for (const Digit& digit : digits_) {
    const auto option = static_cast<std::uint64_t>(observation[digit.value]);
    even.Add(digit.channel + static_cast<int>(option / digit.unit % digit.base), ticks_);
  }
  for (const Rated& rated : rated_) {
    int channel = rated.channel;
    for (double activity : Activities(rated, observation))
      even.Add(channel++, static_cast<int>(std::lround(activity * ticks_)));
  }
  even.Write(spikes);
}

std::vector<Shape> ObservationCode::Draw(std::span<const double> observation) const {
  std::vector<double> places;
  for (const Tuned& tuned : tuned_) places.push_back(tuned.code.Place(observation[tuned.value]));
  for (const Digit& digit : digits_) {
    const auto option = static_cast<std::uint64_t>(observation[digit.value]);
    places.push_back(static_cast<double>(option / digit.unit % digit.base + 1) / digit.base);
  }
  for (const Rated& rated : rated_) {
    const std::vector<double> activities = Activities(rated, observation);
    for (std::size_t k = 0; k < kMostBars; ++k)
      places.push_back(activities[k * activities.size() / kMostBars]);
  }
  places.resize(std::min(places.size(), kMostBars));

  std::vector<Shape> shapes = {{.width = 3.2, .height = 2.2, .color = 0xf4f1ea},
                               {.width = 3, .height = 0.01, .color = 0xd5d0c4}};
  const double width = 3.0 / static_cast<double>(places.size());
  double x = width / 2 - 1.5;
  for (double place : places) {
    shapes.push_back({.x = std::exchange(x, x + width),
                      .y = place / 2,
                      .width = 0.7 * width,
                      .height = std::abs(place),
                      .color = 0x22303c});
  }
  return shapes;
}

}  // namespace spikeloop::gymnasium
