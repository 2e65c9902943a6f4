#include "spikeloop/envs/hosted/hosted_body.h"

#include <algorithm>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/envs/hosted/offer.h"

namespace spikeloop {
namespace {

constexpr double kLargestTotal = 1e18;  ///< That a saved history can hold.

}  // namespace

HostedBody::HostedBody(BodyDescription offer, const Settings& settings, Random random)
    : offer_(std::move(offer)), random_(random) {
  CheckOffer(offer_);
  values_.resize(offer_.specs.size());
  metrics_.resize(offer_.metrics.size());
  Settings defaults;
  for (const SettingSpec& spec : offer_.specs) {
    if (spec.type == SettingType::kChoice && spec.choices.empty())
      throw KeyError(spec.name, "it has no choices");
    defaults[spec.name] = spec.default_value;
  }
  const Fields fields = HostedBody::settings();
  fields.Read(defaults);
  fields.Read(settings);
}

std::uint32_t HostedBody::seed() const {
  return static_cast<std::uint32_t>(random_.Derive("instance", steps_).Next() >> 32);
}

Fields HostedBody::settings() {
  Fields fields;
  for (std::size_t i = 0; i < values_.size(); ++i) {
    const SettingSpec& spec = offer_.specs[i];
    Value& value = values_[i];
    switch (spec.type) {
      case SettingType::kFlag:
        fields.Flag(spec.name, value.flag, spec.help);
        break;
      case SettingType::kInteger:
        fields.Integer(spec.name, value.integer, spec.range, spec.unit, spec.help);
        break;
      case SettingType::kNumber:
        fields.Number(spec.name, value.number, spec.range, spec.unit, spec.help);
        break;
      case SettingType::kChoice:
        fields.Choice(spec.name, value.choice, spec.choices, spec.help);
        break;
      case SettingType::kText:
        if (spec.has_rows()) {
          fields.Rows(spec.name, value.text, spec.help);
        } else {
          fields.Text(spec.name, value.text, spec.help);
        }
        break;
    }
  }
  return fields;
}

void HostedBody::Step(std::span<const Spike> /*actuators*/, Frame& frame) {
  if (supplied_ == nullptr) throw std::logic_error("a hosted body steps without its host's frame");
  const HostedFrame& hosted = *std::exchange(supplied_, nullptr);
  frame = hosted.frame;
  for (std::size_t i = 0; i < hosted.gains.size(); ++i) {
    metrics_[i] = {std::clamp(metrics_[i].sum + hosted.gains[i].sum, -kLargestTotal, kLargestTotal),
                   std::min(metrics_[i].count + hosted.gains[i].count, kLargestTotal)};
  }
  if (!hosted.shapes.empty()) shapes_ = hosted.shapes;
  state_ = hosted.state;
  ++steps_;
}

void HostedBody::Persist(Archive& archive) {
  random_.Persist(archive);
  archive.Value(steps_, 0, limits::kTicks);
  spikeloop::Persist(archive, metrics_);
}

}  // namespace spikeloop
