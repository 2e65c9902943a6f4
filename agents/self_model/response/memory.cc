#include "spikeloop/agents/self_model/response/memory.h"

#include "spikeloop/core/limits.h"

namespace spikeloop::self_model {
namespace {

/// Returns the place of the first of `bodies` that has the same `member` as the one at `index`.
template <class Member>
std::size_t FirstSharing(std::span<const KnownBody> bodies, std::size_t index, Member member) {
  return std::ranges::find(bodies, bodies[index].*member, member) - bodies.begin();
}

}  // namespace

KnownBody* Memory::OriginalOf(const Wiring& wiring) {
  const auto found = std::ranges::find_if(bodies_, [&](const KnownBody& body) {
    return body.original && body.model->anatomy.wiring == wiring;
  });
  return found == bodies_.end() ? nullptr : &*found;
}

std::vector<Account> Memory::Accounts() const {
  std::vector<Account> accounts;
  for (const KnownBody& body : bodies_) {
    if (body.model->anatomy.wiring != bodies_.back().model->anatomy.wiring) continue;
    accounts.insert(body.original ? accounts.begin() : accounts.end(), body.account());
  }
  return accounts;
}

void Memory::Recall(const KnownBody& body) {
  const auto place = bodies_.begin() + (&body - bodies_.data());
  std::rotate(place, place + 1, bodies_.end());
}

void Memory::Add(KnownBody body) {
  if (bodies_.size() == kMostBodies) {
    const KnownBody* const spared = OriginalOf(body.model->anatomy.wiring);
    const auto oldest = bodies_.begin() + (spared == bodies_.data() ? 1 : 0);
    if (oldest->original) {
      Forget(Wiring(oldest->model->anatomy.wiring));
    } else {
      bodies_.erase(oldest);
    }
  }
  bodies_.push_back(std::move(body));
}

void Memory::Forget(const Wiring& wiring) {
  std::erase_if(bodies_,
                [&](const KnownBody& body) { return body.model->anatomy.wiring == wiring; });
}

Memory Memory::Copy(
    const std::function<std::shared_ptr<Controller>(const KnownBody&)>& copy) const {
  Memory memory = *this;
  for (std::size_t i = 0; i < bodies_.size(); ++i) {
    KnownBody& body = memory.bodies_[i];
    const std::size_t model = FirstSharing(bodies_, i, &KnownBody::model);
    const std::size_t controller = FirstSharing(bodies_, i, &KnownBody::controller);
    body.model = model < i ? memory.bodies_[model].model : std::make_shared<BodyModel>(*body.model);
    body.controller = controller < i ? memory.bodies_[controller].controller : copy(bodies_[i]);
  }
  return memory;
}

void Memory::Persist(Archive& archive, const MakeLearner& make) {
  std::size_t count = bodies_.size();
  archive.Value(count, 0, kMostBodies);
  const bool restoring = archive.restoring();
  if (restoring) bodies_.clear();
  for (std::size_t i = 0; i < count; ++i) {
    std::size_t model = restoring ? 0 : FirstSharing(bodies_, i, &KnownBody::model);
    std::size_t controller = restoring ? 0 : FirstSharing(bodies_, i, &KnownBody::controller);
    Wiring wiring = restoring ? Wiring() : bodies_[i].model->anatomy.wiring;
    int ticks = restoring ? 0 : bodies_[i].model->anatomy.ticks;
    archive.Value(model, 0, i);
    archive.Value(controller, 0, i);
    self_model::Persist(archive, wiring);
    archive.Value(ticks, 1, limits::kFrameTicks);
    archive.Require(!wiring.sensors.empty());
    if (restoring) {
      Random unused;
      bodies_.emplace_back(
          model < i ? bodies_[model].model
                    : std::make_shared<BodyModel>(Anatomy(std::move(wiring), ticks), unused),
          controller < i ? bodies_[controller].controller : std::make_shared<Controller>());
    }
    KnownBody& body = bodies_[i];
    if (model == i) body.model->Persist(archive);
    if (controller == i) self_model::Persist(archive, *body.controller, make);
    self_model::Persist(archive, body.explanation, body.model->anatomy);
    const auto ports = static_cast<int>(body.model->anatomy.ports.size());
    if (body.model->anatomy.needs_gait())
      archive.List(body.marks, ports, [&](int& port) { archive.Value(port, 0, ports - 1); });
    body.repair.Persist(archive);
    body.alarm.Persist(archive);
    archive.Value(body.founder);
    archive.Value(body.original);
  }
  for (const KnownBody& body : bodies_) {
    const KnownBody* const original = OriginalOf(body.model->anatomy.wiring);
    archive.Require(original != nullptr && (original == &body) == body.original &&
                    original->model->anatomy.ticks == body.model->anatomy.ticks);
  }
}

void Persist(Archive& archive, Wiring& wiring) {
  bool connected = !wiring.actuators.empty();
  archive.Value(connected);
  if (!connected) return;
  spikeloop::Persist(archive, wiring.sensors);
  spikeloop::Persist(archive, wiring.actuators);
  PersistAdvice(archive, wiring.sensors);
  PersistAdvice(archive, wiring.actuators);
  bool stated = wiring.punishment_cost.has_value();
  double cost = wiring.punishment_cost.value_or(0);
  archive.Value(stated);
  archive.Value(cost, 0, limits::kWeight);
  wiring.punishment_cost = stated ? std::optional(cost) : std::nullopt;
}

void Persist(Archive& archive, Controller& controller, const MakeLearner& make) {
  bool has_fallback = controller.fallback != nullptr;
  archive.Value(has_fallback);
  if (archive.restoring()) {
    controller.learner = make(Random());
    controller.fallback = has_fallback ? make(Random()) : nullptr;
  }
  controller.learner->Persist(archive);
  if (has_fallback) controller.fallback->Persist(archive);
  controller.contest.Persist(archive);
}

}  // namespace spikeloop::self_model
