#include "spikeloop/agents/rules/rehearsal/wavering.h"

#include <algorithm>
#include <cmath>

#include "spikeloop/core/limits.h"

namespace spikeloop::rehearsal {
namespace {

constexpr double kColdest = 1e-4;
constexpr double kHottest = 100;
constexpr double kSteering = 0.02;  ///< The most by which one frame changes the temperature.
/// No usual error is this small, unless nothing has been learned.
constexpr double kSmallestTemperature = 1e-30;

}  // namespace

// (1 + x / 16)^16 stands in for exp(x), because it is quick and rounds alike on every machine.
double Wavering::ToChances(std::span<float> preferences, double usual_error) const {
  const float most = *std::ranges::max_element(preferences);
  const auto scale =
      static_cast<float>(1 / (16 * std::max(temperature_ * usual_error, kSmallestTemperature)));
  float sum = 0;
  for (float& each : preferences) {
    // The powers of a smaller base would be subnormal, and slow. A NaN counts as the best.
    const float base = 1 + (each - most) * scale;
    each = base < 0.25F ? 0 : base < 1 ? base : 1;
    for (int i = 0; i < 4; ++i) each *= each;
    sum += each;
  }
  for (float& each : preferences) each /= sum;
  const auto options = static_cast<double>(preferences.size());
  return options > 1 ? (1 - 1 / sum) * options / (options - 1) : 0;
}

void Wavering::Steer(double evenness, const RehearsalSettings& settings) {
  const double youth = 1 / (1 + frames_ / settings.wavering_frames);
  const double wanted = std::lerp(settings.least_wavering, settings.wavering, youth);
  temperature_ =
      std::clamp(temperature_ * (1 + kSteering * (wanted - evenness)), kColdest, kHottest);
  frames_ = std::min<double>(frames_ + 1, limits::kTicks);
}

void Wavering::Persist(Archive& archive) {
  archive.Value(temperature_, kColdest, kHottest);
  archive.Value(frames_, 0, limits::kTicks);
}

}  // namespace spikeloop::rehearsal
