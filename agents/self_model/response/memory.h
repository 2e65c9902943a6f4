// The bodies that the agent remembers, each with the controller that suited it.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/alarm.h"
#include "spikeloop/agents/self_model/diagnosis/diagnosis.h"
#include "spikeloop/agents/self_model/response/controller.h"
#include "spikeloop/agents/self_model/response/repair.h"

namespace spikeloop::self_model {

/// Bodies that differ only in their flaws share a model, and those that differ only in crossed
/// wires share a controller too.
struct KnownBody {
  KnownBody(std::shared_ptr<BodyModel> body_model, std::shared_ptr<Controller> its_controller)
      : model(std::move(body_model)),
        controller(std::move(its_controller)),
        repair(model->anatomy),
        alarm(model->anatomy) {}

  Account account() const { return {model.get(), explanation, marks}; }
  /// Whether its frames teach the model. They do if the model was made for it, or if the flaws
  /// hide nothing.
  bool teaches() const { return founder || std::ranges::all_of(explanation, &Flaw::exact); }

  std::shared_ptr<BodyModel> model;
  std::shared_ptr<Controller> controller;
  Explanation explanation;
  std::vector<int> marks;  ///< See Account.
  Repair repair;
  Alarm alarm;
  bool founder = false;   ///< Whether the model was made for this body.
  bool original = false;  ///< Whether it is the first that the agent met with these channels.
};

class Memory {
 public:
  static constexpr std::size_t kMostBodies = 8;

  bool empty() const { return bodies_.empty(); }
  /// They are in the order in which the agent last had them.
  std::span<KnownBody> bodies() { return bodies_; }
  std::span<const KnownBody> bodies() const { return bodies_; }
  KnownBody& newest() { return bodies_.back(); }

  /// Returns the original body with this wiring, or null.
  KnownBody* OriginalOf(const Wiring& wiring);
  /// Returns the accounts of the bodies that have the newest one's wiring, the original first.
  std::vector<Account> Accounts() const;

  /// Makes one of bodies() the newest.
  void Recall(const KnownBody& body);
  /// Adds a body as the newest. If there are too many, it forgets the one that has been away for
  /// longest, but never the original of the new one.
  void Add(KnownBody body);
  void Forget(const Wiring& wiring);

  /// Returns a memory with the same bodies. It shares nothing with this one, and has the
  /// controllers that `copy` makes.
  Memory Copy(const std::function<std::shared_ptr<Controller>(const KnownBody&)>& copy) const;

  void Persist(Archive& archive, const MakeLearner& make);

 private:
  std::vector<KnownBody> bodies_;
};

/// Saves or restores all of a wiring, which may be empty.
void Persist(Archive& archive, Wiring& wiring);
void Persist(Archive& archive, Controller& controller, const MakeLearner& make);

}  // namespace spikeloop::self_model
