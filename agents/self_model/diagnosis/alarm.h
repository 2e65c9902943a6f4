// Watches the frames for signs that the body is no longer what the agent believes it to be. Each
// sign is a cumulative sum, which grows while the frames are unusual and otherwise falls to 0.
#pragma once

#include "spikeloop/agents/self_model/diagnosis/port_signs.h"
#include "spikeloop/agents/self_model/inference/tracker.h"
#include "spikeloop/agents/self_model/model/worth.h"

namespace spikeloop::self_model {

class Alarm {
 public:
  explicit Alarm(const Anatomy& anatomy)
      : port_signs_(anatomy), ports_(anatomy.ports.size()), last_(anatomy.sensors, -1) {}

  /// Weighs the surprisal at a frame. While the model is young, it only learns what is usual.
  /// Unless the model `adapts` to what the agent does, a slow rise means nothing.
  void NoteScore(const Score& score, const BodyModel& model, bool adapts, const Tuning& tuning);
  /// Weighs the surprisal at each port, in the frame that the tracker has just followed.
  void NotePorts(Tracker& tracker, const BodyModel& model);
  /// Weighs how the original body's model predicted the same frame. If `original` is given, that
  /// model must be as little surprised as that alarm is used to, and not only less than this one.
  void NoteRival(const Score& own, const Score& rival, const Alarm* original);
  /// A probe cannot visit every sensor, so some may be wrongly taken for dead or stuck. For a
  /// while, this removes from `explanation` those that show life, up to half of them. It returns
  /// whether it has. Call it before NoteCounts.
  bool Acquit(Explanation& explanation, std::span<const int> counts, int ticks);
  /// Weighs the spikes that arrived, of which `counts` has the number on each sensor channel.
  void NoteCounts(const BodyModel& model, const Explanation& explanation, const SensorPath& sensors,
                  std::span<const int> counts, Outcome outcome);
  /// Ends a frame, after the calls above.
  void NoteReward(double reward, bool ended, const Tuning& tuning);

  /// Returns the strongest sign, as a share of what raises the alarm.
  double level() const;
  const PortSigns& port_signs() const { return port_signs_; }
  double rival_level() const { return rival_; }
  /// [frames] How long ago all the signs were last faint.
  int age() const { return age_; }
  /// [nats] The surprisal within episodes, in the best of the times so far.
  double usual() const { return lowest_ > 0 ? lowest_ : usual_[0].mean; }
  /// Returns the factor on the limit for the surprisal. It is above 1 for a body that has often
  /// been surprising for a while, without having changed.
  double tolerance() const { return tolerance_; }
  /// Whether an alarm now would follow soon upon one that was dismissed.
  bool repeated() const { return wary_ > 0; }
  /// Whether the surprisal has raised the alarm repeatedly, or by a slow and lasting rise.
  bool persistent() const;
  /// Whether the agent earns clearly less than it used to.
  bool ailing() const;
  /// Whether the last few hundred frames have earned only a small part of the usual rewards.
  bool crippled() const;

  /// Clears the signs after a change has been found.
  void Reset();
  /// Clears the signs after no change has been found.
  void Dismiss();

  void Persist(Archive& archive);

 private:
  struct PortWatch {
    Moments total;  ///< Its spikes in a frame, over the first frames of this alarm's life.
    double more = 0;
    double fewer = 0;
  };

  void Calibrate();
  bool Drifted() const;
  /// Whether a channel of a flaw does what a dead or stuck one cannot.
  bool ShowsLife(const Flaw& flaw, int channel, int count, int ticks) const;

  std::array<Moments, 2> usual_;  ///< The surprisal within episodes, and at their starts.
  Moments calm_;                  ///< The first of these, as it was when the signs were last faint.
  Moments recent_;                ///< The same, over only the last few hundred frames.
  double lowest_ = 0;             ///< The lowest mean that the first of these has had, or 0.
  double dismissed_ = 0;          ///< Its mean when a slow rise was last dismissed, or 0.
  double surprise_ = 0;
  double peak_ = 0;  ///< Its highest value since it was last 0, times the tolerance.
  double tolerance_ = 1;
  PortSigns port_signs_;

  double rival_ = 0;
  double rival_calm_ = 0;
  double revived_ = 0;  ///< It grows when a dead or stuck channel shows life.
  std::vector<PortWatch> ports_;
  /// Each channel's count in the last frame in which it showed no life, or −1 after a break.
  std::vector<int> last_;
  int frames_ = 0;  ///< How many frames it has watched, up to a limit.
  int acquitted_ = 0;

  Worth worth_;
  Moments usual_worth_;
  double recent_worth_ = 0;
  double best_worth_ = 0;  ///< The highest mean that `usual_worth_` has had since it filled up.
  double loss_ = 0;        ///< It grows while the worth is below the usual one.

  int age_ = 0;
  int wary_ = 0;  ///< [frames] For how long an alarm will still count as following the last.

  // Working space.
  std::vector<int> next_last_;
  std::vector<double> totals_;
  std::vector<double> surprisals_;
};

}  // namespace spikeloop::self_model
