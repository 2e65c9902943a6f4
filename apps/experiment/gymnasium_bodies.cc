#include "spikeloop/experiment/gymnasium_bodies.h"

#include <algorithm>

#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/envs/gymnasium/python/gymnasium_host.h"

namespace spikeloop {

using gymnasium::GymnasiumSettings;

bool GymnasiumBodies::IsMeant(const ConfigNode& body, const ListOffers& offers) {
  const bool just_a_name = body.kind == ConfigNode::Kind::kScalar;
  if (!just_a_name && body.Find("id") != nullptr && body.Find("kind") == nullptr)
    body.Fail("the key 'kind' is missing; for a Gymnasium task, it is gymnasium");
  const std::string& kind = just_a_name ? body.text : body.Get("kind").AsText();
  if (kind != gymnasium::kKind && kind != gymnasium::kMujocoKind) return false;
  if (!just_a_name && body.Find(kind == gymnasium::kKind ? "id" : "model") != nullptr) return true;
  try {
    FindOffer(kind, offers);
    return false;
  } catch (const KeyError&) {
    return true;
  }
}

BodySpec GymnasiumBodies::Read(const ConfigNode& body, int replicas, const ListOffers& offers) {
  const ConfigNode& kind = body.kind == ConfigNode::Kind::kScalar ? body : body.Get("kind");
  const GymnasiumSettings settings = kind.text == gymnasium::kMujocoKind
                                         ? gymnasium::ReadMujocoSettings(body)
                                         : gymnasium::ReadGymnasiumSettings(body);
  auto entry = std::find_if(entries_.begin(), entries_.end(),
                            [&](const Entry& known) { return known.settings == settings; });
  if (entry == entries_.end()) {
    entry = entries_.insert(entry, body.Locating([&] {
      return use_ == Use::kFind ? Find(settings, offers) : Start(settings);
    }));
  }
  if (replicas > entry->most_replicas) {
    body.Fail(fmt::format("a session has room for the spikes of {} replicas of {}, and not {}",
                          entry->most_replicas, settings.id, replicas));
  }
  BodySpec spec = SpecOf(entry->offer);
  if (settings.robot) {
    std::vector<std::string> own = NamesOf(SpecsOf(settings));
    own.emplace_back("kind");
    spec.settings = body.ReadValues(entry->offer.specs, own);
    spec.settings = body.Locating([&] { return DescribeBody(spec).settings; });
  }
  return spec;
}

GymnasiumBodies::Entry GymnasiumBodies::Start(const GymnasiumSettings& settings) const {
  if (hosts().size() >= limits::kHosts)
    throw UserError(Refusal::kOverLimit, "the limit is {} Gymnasium and MuJoCo bodies",
                    limits::kHosts);
  const std::string stem = gymnasium::ValidName(settings.id);
  std::string name = stem;
  for (int copy = 2; SettingsOf(name) != nullptr || FindNamed(BodyKinds(), name) != nullptr; ++copy)
    name = fmt::format("{}_{}", stem, copy);
  const std::string& subject = settings.robot ? settings.robot->model : settings.id;
  try {
    const auto host = std::make_shared<gymnasium::GymnasiumHost>(
        name, settings, std::make_unique<gymnasium::Worker>(settings, imports_));
    return {settings, host->offer(), host->most_replicas(), use_ == Use::kRun ? host : nullptr};
  } catch (const UserError& error) {
    throw UserError(error.refusal(), "{}: {}", subject, error.what());
  } catch (const SystemError& error) {
    throw SystemError("{}: {}", subject, error.what());
  }
}

GymnasiumBodies::Entry GymnasiumBodies::Find(const GymnasiumSettings& settings,
                                             const ListOffers& offers) {
  for (const BodyDescription& offer : offers ? offers() : std::vector<BodyDescription>()) {
    if (offer.summary == settings.Summary()) return {settings, offer, limits::kReplicas};
  }
  throw UserError(Refusal::kNotFound,
                  "no server offers {} with these settings, and a server starts no host because a "
                  "client asks. Start it as 'spikeloop serve --host CONFIG', or use 'spikeloop "
                  "run' or 'spikeloop lab'",
                  settings.id);
}

const GymnasiumSettings* GymnasiumBodies::SettingsOf(std::string_view name) const {
  for (const Entry& entry : entries_) {
    if (entry.offer.kind == name) return &entry.settings;
  }
  return nullptr;
}

std::vector<std::shared_ptr<LocalHost>> GymnasiumBodies::hosts() const {
  std::vector<std::shared_ptr<LocalHost>> running;
  for (const Entry& entry : entries_) {
    if (entry.host) running.push_back(entry.host);
  }
  return running;
}

}  // namespace spikeloop
