// What steers one of the bodies that the agent remembers: a learner, and after a fault also a
// frozen copy of the learner from before it.
#pragma once

#include <functional>
#include <memory>

#include "spikeloop/agents/rules/learner.h"
#include "spikeloop/agents/self_model/response/contest.h"

namespace spikeloop::self_model {

/// Makes a new learner of the agent's rule, which draws its random numbers from the given stream.
using MakeLearner = std::function<std::unique_ptr<Learner>(Random random)>;

struct Controller {
  explicit Controller(std::unique_ptr<Learner> learning = nullptr,
                      std::unique_ptr<Learner> frozen = nullptr)
      : learner(std::move(learning)), fallback(std::move(frozen)) {}

  /// The one whose turn it is.
  Learner& acting() const { return fallback && contest.falling_back() ? *fallback : *learner; }

  std::unique_ptr<Learner> learner;
  std::unique_ptr<Learner> fallback;  ///< It may be null.
  Contest contest;
};

}  // namespace spikeloop::self_model
