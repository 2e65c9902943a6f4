// The kinds of body that exist, by name.
#pragma once

#include <functional>
#include <memory>
#include <optional>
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

  template <class Type, class TypeSettings>
  static BodyKind Of(std::string name, std::string summary) {
    return {std::move(name), std::move(summary), SpecsOf<TypeSettings>(),
            [](const Settings& settings, Random random) -> std::unique_ptr<Body> {
              return std::make_unique<Type>(ReadSettings<TypeSettings>(settings), random);
            }};
  }
};

const std::vector<BodyKind>& BodyKinds();
/// Only at start-up, before there are other threads. Throws UserError if the name is taken, or if
/// the body describes itself wrongly.
void AddBodyKind(BodyKind kind);

/// Lists the bodies that clients host. May be empty, if there is no server to ask.
using ListOffers = std::function<std::vector<BodyDescription>()>;

// These throw KeyError for an unknown kind or a bad setting.

/// Empty for one of BodyKinds, in which case it does not ask for the list.
std::optional<BodyDescription> FindOffer(std::string_view kind, const ListOffers& offers);
std::unique_ptr<Body> MakeBody(const BodySpec& spec, Random random);
BodyDescription DescribeBody(const BodySpec& spec);

}  // namespace spikeloop
