#include "spikeloop/agents/self_model/model/inputs.h"

#include <algorithm>

namespace spikeloop::self_model {
namespace {

constexpr int kMostMoves = 11;
constexpr float kOldInput = 0.5F;
/// Thin removes this share of the old inputs.
constexpr float kThinnedShare = 0.3F;
/// A slot with a smaller share takes no part in a move that is an input.
constexpr float kLeastMovingShare = 0.1F;
/// At most this many of a port's slots can have that share.
constexpr std::size_t kMostMovingSlots = 11;

}  // namespace

InputCode::InputCode(const Anatomy& anatomy)
    : slots_(anatomy.slots()), actuators_(anatomy.actuators) {
  for (const PortPlace& place : anatomy.ports) {
    port_of_slot_.insert(port_of_slot_.end(), place.size + 1, static_cast<int>(ports_.size()));
    ports_.push_back({place, moves_, std::min(place.size, kMostMoves)});
    moves_ += ports_.back().moves;
  }
  for (int index = 0; const Port& port : anatomy.wiring.actuators)
    choice_of_.insert(choice_of_.end(), port.size, port.exclusive ? index++ : -1);
  first_cause_ = kFirstSlot + slots_ + kMoveSteps * moves_;
}

void InputCode::NoteCause(std::span<const Entry> cause) {
  for (const Entry entry : cause) {
    if (entry.amount <= ceiling_) continue;
    for (int n = 0; n < std::min(static_cast<int>(entry.amount), kMostSpikes); ++n)
      met_[n] = std::min(met_[n] + 1, kFamiliar);
    Recount();
  }
}

void InputCode::Recount() {
  ceiling_ = static_cast<float>(std::max<std::ptrdiff_t>(std::ranges::count(met_, kFamiliar), 1));
}

void InputCode::WriteMoves(const Step& from, const Step& to, int first,
                           dense::Activity& inputs) const {
  auto start = from.percept.begin();
  for (const auto [slot, share] : to.percept) {
    const auto& [place, first_move, count] = ports_[port_of_slot_[slot]];
    if (slot == place.silent_slot() || share < kLeastMovingShare) continue;
    while (start != from.percept.end() && start->index < place.slot) ++start;
    std::size_t added = 0;
    for (auto origin = start; origin != from.percept.end() && origin->index < place.silent_slot();
         ++origin) {
      if (origin->amount < kLeastMovingShare) continue;
      const int move = (slot - origin->index + count / 2 + place.size) % place.size;
      if (move < count && added++ < kMostMovingSlots)
        inputs.Add(first + first_move + move, kOldInput * share * origin->amount);
    }
  }
}

// The levels tell whether there was a spike, whether there were a few, and how many there were. In
// an exclusive port only the proportions matter, so the first level has the channel's share.
void InputCode::WriteCause(std::span<const Entry> cause, int age, dense::Activity& inputs) const {
  const float weight = age == 0 ? 1 : kOldInput;
  float total = 0;
  for (std::size_t i = 0; i < cause.size(); ++i) {
    const auto [channel, amount] = cause[i];
    const int first = first_cause_ + kLevels * (age * actuators_ + channel);
    if (const int choice = choice_of_[channel]; choice >= 0) {
      if (i == 0 || choice_of_[cause[i - 1].index] != choice) {
        total = 0;
        for (std::size_t k = i; k < cause.size() && choice_of_[cause[k].index] == choice; ++k)
          total += cause[k].amount;
      }
      inputs.Add(first, weight * amount / std::max(total, 1.0F));
      continue;
    }
    const float count = std::min(amount, ceiling_);
    inputs.Add(first, weight);
    if (count > 1) inputs.Add(first + 1, weight * std::min(count - 1, 3.0F) / 4);
    if (count > 4) inputs.Add(first + 2, weight * (count - 4) / 6);
  }
}

void InputCode::Write(const Past& past, std::span<const Entry> cause, EpisodeEnd end,
                      dense::Activity& inputs) const {
  std::size_t most = kFirstSlot + kLevels * cause.size();
  for (const Step& step : std::span(past.steps).first(past.count))
    most += (1 + kMostMovingSlots) * step.percept.size() + kLevels * step.cause.size();
  inputs.Reset(most);
  inputs.Add(0, 1);
  if (end != EpisodeEnd::kNone) inputs.Add(static_cast<int>(end), 2);

  WriteCause(cause, 0, inputs);
  for (int age = 0; age < past.count; ++age) {
    const Step& step = past.steps[age];
    if (age == 0) {
      for (const auto [slot, share] : step.percept) inputs.Add(kFirstSlot + slot, share);
    } else if (age <= kMoveSteps) {
      WriteMoves(step, past.steps[age - 1], kFirstSlot + slots_ + (age - 1) * moves_, inputs);
    }
    if (age + 1 < kLookBack && !step.outcome.ended()) WriteCause(step.cause, age + 1, inputs);
  }
}

void InputCode::Thin(Random& random, dense::Activity& inputs) const {
  constexpr auto kBound = static_cast<std::uint64_t>(kThinnedShare * 256);
  std::uint64_t bits = 0;
  int kept = 0;
  for (int i = 0; i < inputs.count; ++i, bits >>= 8) {
    if (i % 8 == 0) bits = random.Next();
    const int input = inputs.inputs[i];
    const bool frail =
        IsOld(input) || (input >= first_cause_ && (input - first_cause_) % kLevels > 0);
    inputs.inputs[kept] = input;
    inputs.amounts[kept] = inputs.amounts[i] * (frail ? 1 / (1 - kThinnedShare) : 1);
    kept += frail && (bits & 255) < kBound ? 0 : 1;
  }
  inputs.count = kept;
}

}  // namespace spikeloop::self_model
