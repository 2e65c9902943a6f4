// Follows the body through the logged frames under one explanation. It is a particle filter: each
// particle is one guess at what really reached the body and what its sensors really sent.
#pragma once

#include "spikeloop/agents/self_model/inference/actuator_path.h"
#include "spikeloop/agents/self_model/inference/sensor_path.h"

namespace spikeloop::self_model {

/// How well one frame was predicted.
struct Score {
  float surprisal = 0;  ///< [nats] At the spikes that arrived.
  /// [nats] The surprisal at the frame that the body is then believed to have made. If the
  /// explanation is right, this is no larger than for a healthy body.
  float misfit = 0;
  bool ended = false;  ///< Whether the frame began an episode, which makes it harder to predict.
};

/// Each call must be given the same model and the same log.
class Tracker {
 public:
  /// Starts at the frame of the number `first`. It uses `particles` particles if the explanation
  /// leaves anything to chance. A single particle follows the likely shares of the slots.
  Tracker(const Anatomy& anatomy, const Explanation& explanation, int particles, std::int64_t first,
          Random random);

  const SensorPath& sensors() const { return sensors_; }
  const ActuatorPath& actuators() const { return actuators_; }

  /// See Prediction for `boldness`. Score::surprisal is multiplied by `sharpness`. Without
  /// `draws_percepts`, each particle follows the likely shares of the slots, so that trackers with
  /// different numbers of particles can be compared.
  void PrepareForTrial(float boldness, float sharpness, bool draws_percepts) {
    sharpness_ = sharpness;
    draws_percepts_ = draws_percepts;
    prediction_.boldness = boldness;
  }

  /// Whether all the spikes of the next frame have arrived.
  bool CanFollow(const FrameLog& log) const { return next_ + sensors_.lag() < log.end(); }
  /// Takes the next frame. It returns nothing for a frame that follows no other.
  std::optional<Score> Follow(const BodyModel& model, const FrameLog& log);
  /// The likeliest guess at the frame that Follow took last.
  Step newest() const;
  /// [nats] Writes each port's part in the surprisal at that frame, as one of the particles saw it.
  /// Call it just after Follow.
  void SurprisalsByPort(const Anatomy& anatomy, std::vector<double>& surprisals);

  /// Returns the likely share of each slot in the log's newest frame, or in the one that will come
  /// `ahead` frames after it. Call it just after Follow.
  std::span<const float> Foresee(const BodyModel& model, const FrameLog& log, int ahead);

  void Persist(Archive& archive, const Anatomy& anatomy, const FrameLog& log);

 private:
  /// One particle's guess at one frame.
  struct Guess {
    Entries cause;
    Entries percept;
    Outcome outcome;
    int parent = -1;   ///< Its guess at the frame before, if it has one.
    float weight = 0;  ///< The weights of a frame's guesses sum to 1.
  };

  std::span<Guess> GuessesAt(std::int64_t frame);
  Past PastOf(std::int64_t frame, int parent);
  void ChooseParents(std::int64_t frame);
  std::optional<Score> Advance(const BodyModel& model, const FrameLog& log, std::int64_t frame);

  SensorPath sensors_;
  ActuatorPath actuators_;
  bool rewards_arrive_;
  int particles_;
  float sharpness_ = 1;
  bool draws_percepts_ = particles_ > 1;
  Random random_;
  std::int64_t first_;
  std::int64_t next_;
  std::vector<Guess> guesses_;  ///< A ring of frames, each with a guess for every particle.

  // Working space.
  Prediction prediction_;
  std::vector<float> shares_;
  std::vector<float> belief_;
  int likeliest_ = 0;
};

}  // namespace spikeloop::self_model
