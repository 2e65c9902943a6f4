#include "spikeloop/envs/bodies.h"

#include "spikeloop/core/error.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/grid/grid.h"
#include "spikeloop/envs/hosted/hosted_body.h"
#include "spikeloop/envs/hosted/offer.h"
#include "spikeloop/envs/soccer/soccer.h"
#include "spikeloop/envs/walker/walker.h"

namespace spikeloop {
namespace {

std::vector<BodyKind>& Kinds() {
  static std::vector<BodyKind> kinds = {
      BodyKind::Of<Grid, GridSettings>(
          "grid", "An agent that gathers resources on a walled N x N grid, or in a maze."),
      BodyKind::Of<Soccer, SoccerSettings>(
          "soccer", "A two-wheeled robot that has to reach a ball, or score a goal."),
      BodyKind::Of<Walker, WalkerSettings>("walker",
                                           "A robot with four legs that has to walk forward."),
  };
  return kinds;
}

[[noreturn]] void RefuseKind(std::string_view kind, const std::vector<BodyDescription>& offers) {
  std::vector<std::string> known = NamesOf(BodyKinds());
  for (const BodyDescription& offer : offers) known.push_back(offer.kind);
  throw KeyError("kind",
                 UnknownName("body", kind, known) +
                     ". A hosted body is known only to a server that its host is connected to. In "
                     "a config, a Gymnasium task is written as {kind: gymnasium, id: ID}",
                 Refusal::kNotFound);
}

const BodyKind& FindBodyKind(std::string_view name) {
  if (const BodyKind* kind = FindNamed(BodyKinds(), name)) return *kind;
  RefuseKind(name, {});
}

}  // namespace

const std::vector<BodyKind>& BodyKinds() { return Kinds(); }

void AddBodyKind(BodyKind kind) {
  if (FindNamed(Kinds(), kind.name) != nullptr)
    throw UserError(Refusal::kExists, "there is a body '{}' already", kind.name);
  BodyDescription description = kind.make({}, Random())->Describe();
  description.kind = kind.name;
  description.specs = kind.specs;
  CheckOffer(description);
  Kinds().push_back(std::move(kind));
}

std::optional<BodyDescription> FindOffer(std::string_view kind, const ListOffers& offers) {
  if (FindNamed(BodyKinds(), kind) != nullptr) return std::nullopt;
  const std::vector<BodyDescription> listed = offers ? offers() : std::vector<BodyDescription>();
  for (const BodyDescription& offer : listed) {
    if (offer.kind == kind) return offer;
  }
  RefuseKind(kind, listed);
}

std::unique_ptr<Body> MakeBody(const BodySpec& spec, Random random) {
  if (spec.offer) return std::make_unique<HostedBody>(*spec.offer, spec.settings, random);
  return FindBodyKind(spec.kind).make(spec.settings, random);
}

BodyDescription DescribeBody(const BodySpec& spec) {
  const std::unique_ptr<Body> body = MakeBody(spec, Random());
  BodyDescription description = body->Describe();
  description.hosted = spec.offer.has_value();
  if (!description.hosted) {
    const BodyKind& kind = FindBodyKind(spec.kind);
    description.kind = kind.name;
    description.summary = kind.summary;
    description.specs = kind.specs;
  }
  description.settings = body->settings().Values();
  return description;
}

}  // namespace spikeloop
