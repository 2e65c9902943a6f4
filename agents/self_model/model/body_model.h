// All that the agent has learned about how one body responds, apart from the faults on its lines.
#pragma once

#include "spikeloop/agents/self_model/model/census.h"
#include "spikeloop/agents/self_model/model/clips.h"
#include "spikeloop/agents/self_model/model/predictor.h"
#include "spikeloop/agents/self_model/tuning.h"

namespace spikeloop::self_model {

struct BodyModel {
  BodyModel(Anatomy body_anatomy, Random& random)
      : anatomy(std::move(body_anatomy)), predictor(anatomy, random), census(anatomy) {}

  /// Returns the model with which a changed body starts. It has these weights, and no clips.
  BodyModel Successor() const;

  /// Learns from the clips. Call it once in each frame.
  void Train(const Tuning& tuning, Random& random, Prediction& prediction);
  /// Learns from one batch of steps, of which a few are from the `favoured` clips.
  void Learn(std::span<const Clip> all, std::span<const Clip> favoured, const Tuning& tuning,
             Random& random, Prediction& prediction);
  /// [nats] Returns the mean surprisal at the early clips' steps that end no episode. Those steps
  /// resemble the steps of a probe.
  double UsualSurprisal() const;

  /// Saves or restores everything but the anatomy.
  void Persist(Archive& archive);

  Anatomy anatomy;
  Predictor predictor;
  Census census;
  Clips clips;
  std::int64_t age = 0;    ///< [frames] The number of calls of Train.
  bool inherited = false;  ///< Whether it is another model's successor.
  bool recounted = false;  ///< Whether it is one that has taken a census of its own.
};

}  // namespace spikeloop::self_model
