#include "spikeloop/envs/hosted/offer.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

constexpr double kLargestInteger = 0x1p53;  ///< A fault blends settings as doubles.
constexpr double kLargestNumber = 1e300;

void CheckAtMost(std::size_t amount, std::size_t limit, std::string_view what) {
  if (amount > limit) {
    throw UserError(Refusal::kOverLimit, "it has {} {}, and the limit is {}", amount, what, limit);
  }
}

template <class Items>
void CheckNames(const std::string& what, const Items& items) {
  std::set<std::string_view> names;
  for (const auto& item : items) {
    CheckName(what, item.name);
    if (!names.insert(item.name).second) throw UserError("two {}s are named '{}'", what, item.name);
  }
}

void CheckSpec(const SettingSpec& spec) {
  const bool integer = spec.type == SettingType::kInteger;
  const bool ranged = integer || spec.type == SettingType::kNumber;
  const double largest = integer ? kLargestInteger : kLargestNumber;
  if (spec.name == "kind") throw KeyError(spec.name, "configs use this name; choose another");
  if (!(-largest <= spec.range.min && spec.range.min <= spec.range.max &&
        spec.range.max <= largest)) {
    throw KeyError(spec.name, fmt::format("its min and max must be in order, within {}", largest));
  }
  if (spec.live && !ranged && spec.type != SettingType::kFlag)
    throw KeyError(spec.name, "only a number or a flag can be live");
}

std::size_t TextBytes(const BodyDescription& offer) {
  std::size_t bytes = offer.summary.size();
  for (const Ports* ports : {&offer.wiring.sensors, &offer.wiring.actuators}) {
    for (const Port& port : *ports) bytes += port.name.size();
  }
  for (const MetricSpec& metric : offer.metrics) bytes += metric.unit.size() + metric.help.size();
  for (const SettingSpec& spec : offer.specs) {
    bytes += spec.unit.size() + spec.default_value.size() + spec.help.size();
    for (const std::string& choice : spec.choices) bytes += 1 + choice.size();
  }
  return bytes;
}

void CheckGains(const std::vector<Tally>& gains, const std::vector<MetricSpec>& metrics) {
  if (gains.empty()) return;
  if (gains.size() != metrics.size()) {
    throw UserError("it adds to {} metrics, and the body has {}", gains.size(), metrics.size());
  }
  for (std::size_t i = 0; i < gains.size(); ++i) {
    const auto [sum, count] = gains[i];
    const double least = i == 0 ? 0 : -kLargestGain;
    if (!(sum >= least && sum <= kLargestGain && count >= 0 && count <= kLargestGain)) {
      throw UserError(
          "it adds {0} and {1} to the metric '{2}'; the first must be from {3} to {4}, and the "
          "second from 0 to {4}",
          sum, count, metrics[i].name, least, kLargestGain);
    }
  }
  if (gains[0].sum > gains[0].count) {
    throw UserError("it adds {} to the score's sum and {} to its count, but a score is at most 1",
                    gains[0].sum, gains[0].count);
  }
}

bool IsDrawable(const Shape& shape) {
  const std::array numbers = {shape.x, shape.y, shape.width, shape.height, shape.angle};
  return (shape.kind == Shape::Kind::kRectangle || shape.kind == Shape::Kind::kEllipse) &&
         std::all_of(numbers.begin(), numbers.end(), [](double x) { return std::isfinite(x); }) &&
         shape.width >= 0 && shape.height >= 0 && shape.color <= 0xffffff;
}

}  // namespace

void CheckOffer(const BodyDescription& offer) {
  CheckName("kind", offer.kind);
  CheckAtMost(offer.wiring.sensors.size() + offer.wiring.actuators.size(), limits::kOfferPorts,
              "ports");
  CheckAtMost(offer.metrics.size(), limits::kMetrics, "metrics");
  CheckAtMost(offer.specs.size(), limits::kOfferSettings, "settings");
  CheckAtMost(TextBytes(offer), limits::kOfferText, "bytes of text");
  CheckPorts(offer.wiring.sensors);
  CheckPorts(offer.wiring.actuators);
  if (offer.frame_ticks < 1 || offer.frame_ticks > limits::kFrameTicks) {
    throw UserError("frame_ticks is {}; use 1 to {}", offer.frame_ticks, limits::kFrameTicks);
  }
  if (!(offer.tick_seconds >= kTickSeconds.min && offer.tick_seconds <= kTickSeconds.max)) {
    throw UserError("tick_seconds is {}; use {} to {}", offer.tick_seconds, kTickSeconds.min,
                    kTickSeconds.max);
  }
  if (const double cost = offer.wiring.punishment_cost.value_or(0);
      !(cost >= 0 && cost <= limits::kWeight)) {
    throw UserError("punishment_cost is {}; use 0 to {}", cost, limits::kWeight);
  }
  if (offer.metrics.empty()) throw UserError("a body needs a metric: the first is its score");
  CheckNames("metric", offer.metrics);
  CheckNames("setting", offer.specs);
  for (const SettingSpec& spec : offer.specs) CheckSpec(spec);
}

bool IsSameOffer(const BodyDescription& a, const BodyDescription& b) {
  const auto essence = [](const BodyDescription& body) {
    return std::tie(body.kind, body.frame_ticks, body.metrics, body.specs);
  };
  const Wiring& x = a.wiring;
  const Wiring& y = b.wiring;
  return essence(a) == essence(b) && HaveSameChannels(x.sensors, y.sensors) &&
         HaveSameChannels(x.actuators, y.actuators) &&
         (!x.punishment_cost || !y.punishment_cost || x.punishment_cost == y.punishment_cost);
}

void CheckHostedFrame(const HostedFrame& hosted, const BodyDescription& body,
                      std::size_t capacity) {
  const Frame& frame = hosted.frame;
  for (Line line : kFrameLines) CheckAtMost(frame[line].size(), capacity, "spikes on one line");
  CheckFrame(frame, ChannelCount(body.wiring.sensors), body.frame_ticks);
  if (frame.end < EpisodeEnd::kNone || frame.end > EpisodeEnd::kTruncated)
    throw UserError("{} is no end of an episode", static_cast<int>(frame.end));
  CheckGains(hosted.gains, body.metrics);
  CheckAtMost(hosted.shapes.size(), limits::kShapes, "shapes");
  if (!std::all_of(hosted.shapes.begin(), hosted.shapes.end(), IsDrawable)) {
    throw UserError(
        "a shape needs a known kind, finite numbers, no negative size and a colour of 0xRRGGBB");
  }
  for (const Shape& shape : hosted.shapes) {
    CheckAtMost(shape.targets.size(), limits::kShapeTargets, "targets in a shape");
    for (const std::string& target : shape.targets)
      CheckAtMost(target.size(), limits::kShapeTarget, "bytes in a shape's target");
  }
  // The replicas share the room for states as they share that for spikes.
  CheckAtMost(hosted.state.size(), limits::kHostedStateBytes / limits::kSpikesPerFrame * capacity,
              "bytes of state");
}

}  // namespace spikeloop
