// The kinds of body that exist, by name.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "spikeloop/core/event.h"
#include "spikeloop/core/random.h"
#include "spikeloop/envs/body.h"

namespace spikeloop {

struct BodyKind {
  std::string name;
  std::string summary;
  std::vector<SettingSpec> specs;
  std::unique_ptr<Body> (*make)(const Settings& settings, Random random);
};

const std::vector<BodyKind>& BodyKinds();

// These throw KeyError for an unknown kind or a bad setting.
const BodyKind& FindBodyKind(std::string_view name);
std::unique_ptr<Body> MakeBody(const BodySpec& spec, Random random);
BodyDescription DescribeBody(const BodySpec& spec);

}  // namespace spikeloop
