// The inputs of the Predictor, and the moves that it predicts.
//
// A move is the distance from one channel of a port to another, counted round the end of the port.
// Neighbouring channels mostly stand for neighbouring values, so what the network learns about a
// move in one place then holds in all the others too.
#pragma once

#include "spikeloop/agents/dense/passes.h"
#include "spikeloop/agents/self_model/model/step.h"
#include "spikeloop/core/random.h"

namespace spikeloop::self_model {

class InputCode {
 public:
  explicit InputCode(const Anatomy& anatomy);

  int size() const { return first_cause_ + kLookBack * kLevels * actuators_; }
  /// The number of moves, over all the ports.
  int moves() const { return moves_; }
  /// Whether an input tells of the time before the newest step. Its weights start at 0, and it
  /// enters weakly, so that the network prefers to explain a step by the one before it.
  bool IsOld(int input) const {
    return input >= first_cause_ + kLevels * actuators_ ||
           (input >= kFirstSlot + slots_ && input < first_cause_);
  }

  /// Notes a cause that the network learns from. A larger number of spikes than it has often met
  /// is then written as the largest such number, because the network could only guess at it.
  void NoteCause(std::span<const Entry> cause);

  void Write(const Past& past, std::span<const Entry> cause, EpisodeEnd end,
             dense::Activity& inputs) const;
  /// Removes at random some of the old inputs, and of those that tell the numbers of spikes. The
  /// network then cannot learn the steps by heart.
  void Thin(Random& random, dense::Activity& inputs) const;

  /// Calls `visit` with each move that could start from `percept`, the slot to which it would lead,
  /// and the share of the slot that it starts from.
  template <class Visit>
  void ForEachMove(std::span<const Entry> percept, Visit visit) const {
    for (const auto [slot, share] : percept) {
      const auto& [place, first_move, count] = ports_[port_of_slot_[slot]];
      if (slot == place.silent_slot()) continue;
      int to = (slot - place.slot + place.size - count / 2) % place.size;
      for (int move = first_move; move < first_move + count; ++move) {
        visit(move, place.slot + to, share);
        if (++to == place.size) to = 0;
      }
    }
  }

  void Persist(Archive& archive) {
    for (std::int32_t& count : met_) archive.Value(count, 0, kFamiliar);
    Recount();
  }

 private:
  static constexpr int kMostSpikes = 20;
  static constexpr int kFamiliar =
      1000;  ///< A number of spikes is familiar after this many causes.

  // The inputs are numbered in this order: one that is always on, two for the kinds of end, the
  // slots of the newest step, the moves that led to it and to the steps before it, and kLevels
  // for each actuator in each of the last kLookBack causes.
  static constexpr int kFirstSlot = 3;
  static constexpr int kMoveSteps = 2;
  static constexpr int kLevels = 3;

  struct MovingPort {
    PortPlace place;
    int first_move = 0;
    int moves = 0;  ///< The first of them goes moves / 2 channels back.
  };

  void Recount();
  void WriteCause(std::span<const Entry> cause, int age, dense::Activity& inputs) const;
  void WriteMoves(const Step& from, const Step& to, int first, dense::Activity& inputs) const;

  int slots_;
  int actuators_;
  int moves_ = 0;
  int first_cause_ = 0;
  std::vector<MovingPort> ports_;
  std::vector<int> port_of_slot_;
  /// For each actuator, the number of its port if that is exclusive, and otherwise −1.
  std::vector<int> choice_of_;
  /// At index n, how often it has met a channel with more than n spikes, up to kFamiliar.
  std::array<std::int32_t, kMostSpikes> met_{};
  float ceiling_ = 1;
};

}  // namespace spikeloop::self_model
