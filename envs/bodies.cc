#include "spikeloop/envs/bodies.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/text.h"
#include "spikeloop/envs/grid/grid.h"
#include "spikeloop/envs/soccer/soccer.h"

namespace spikeloop {
namespace {

template <class Type, class TypeSettings>
BodyKind Kind(std::string name, std::string summary) {
  return {std::move(name), std::move(summary), SpecsOf<TypeSettings>(),
          [](const Settings& settings, Random random) -> std::unique_ptr<Body> {
            return std::make_unique<Type>(ReadSettings<TypeSettings>(settings), random);
          }};
}

}  // namespace

const std::vector<BodyKind>& BodyKinds() {
  static const std::vector<BodyKind> kKinds = {
      Kind<Grid, GridSettings>("grid", "An agent that gathers resources on a walled N x N grid."),
      Kind<Soccer, SoccerSettings>("soccer", "A two-wheeled robot that has to reach a ball."),
  };
  return kKinds;
}

const BodyKind& FindBodyKind(std::string_view name) {
  if (const BodyKind* kind = FindNamed(BodyKinds(), name)) return *kind;
  throw KeyError("kind", UnknownName("body", name, NamesOf(BodyKinds())), Refusal::kNotFound);
}

std::unique_ptr<Body> MakeBody(const BodySpec& spec, Random random) {
  return FindBodyKind(spec.kind).make(spec.settings, random);
}

BodyDescription DescribeBody(const BodySpec& spec) {
  const BodyKind& kind = FindBodyKind(spec.kind);
  const std::unique_ptr<Body> body = kind.make(spec.settings, Random());
  BodyDescription description = body->Describe();
  description.kind = kind.name;
  description.summary = kind.summary;
  description.specs = kind.specs;
  description.settings = body->settings().Values();
  return description;
}

}  // namespace spikeloop
