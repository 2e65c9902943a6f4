// Looks for the explanation that suits one model best, by adding one flaw at a time.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/trial.h"

namespace spikeloop::self_model {

class Search {
 public:
  /// With fewer frames than this, only crossed actuators and delays of a whole line are suspected.
  static constexpr int kFramesForChance = 80;
  /// With fewer frames than this, crossed actuators and a delay are not suspected together.
  static constexpr int kFramesForPairs = 160;

  /// The search keeps the flaws of `start` that are Flaw::counted. The court must outlive it.
  Search(const BodyModel& model, const Explanation& start, Court& court)
      : model_(model), court_(court), start_(court.Try(model, start)), best_(start_) {}

  const Trial& start() const { return start_; }
  const Trial& best() const { return best_; }
  /// Whether each flaw that was added led all its rivals clearly.
  bool clear() const { return clear_; }

  /// Adds these flaws to the first explanation, and takes the result if it beats the best so far.
  void Consider(const Explanation& flaws);
  /// Adds flaws for as long as one helps clearly.
  void Run();
  /// Returns the best explanation with its sensors untangled, in case they are crossed at random
  /// within their ports.
  Trial Untangled();

 private:
  /// Suspects that are alternatives to each other. Each has one flaw, or two.
  using Family = std::vector<Explanation>;

  std::vector<Family> Suspects() const;
  /// Returns the best trial of a family, and appends the second best to `rivals`.
  Trial LeaderOf(const Family& family, std::vector<Trial>& rivals);
  /// Adds the suspect that helps most. Returns false if none helps clearly.
  bool Improve();
  /// Adjusts the amount and the channels of the trial's last flaw.
  void Polish(Trial& trial);
  /// Removes the flaws that later ones have made needless.
  void Prune();

  const BodyModel& model_;
  Court& court_;
  Trial start_;
  Trial best_;
  bool clear_ = true;
};

}  // namespace spikeloop::self_model
