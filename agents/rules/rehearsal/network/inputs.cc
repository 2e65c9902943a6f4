#include "spikeloop/agents/rules/rehearsal/network/inputs.h"

#include <bit>
#include <utility>

namespace spikeloop::rehearsal {
namespace {

/// A frame is not recalled if less than this share of its traces is left.
constexpr float kFaintestTrace = 0.1F;

/// Calls `add` with each input in which a moment leaves a trace, and with its amount. The code is
/// a copy, so that the compiler need not fear that `add` overwrites it.
template <class Add>
void ForEachTrace(const InputCode code, const Moment& moment, Add add) {
  if (code.trace_weight == 0) return;
  for (const Sensation sensation : moment.sensations)
    add(code.layout.SensorTrace(sensation.synapse()), code.Amount(sensation));
  for (std::size_t i = 0; i < code.choices.size(); ++i) {
    const int cell = code.choices[i].CellOf(moment.options[i]);
    if (cell >= 0) add(InputLayout::CellTrace(cell), 1);
  }
}

}  // namespace

void InputCode::WritePresent(std::span<const Sensation> sensations, Activity& inputs) const {
  inputs.Reset(1 + sensations.size());
  inputs.Add(InputLayout::kBias, 1);
  for (const Sensation sensation : sensations)
    inputs.Add(layout.Sensor(sensation.synapse()), Amount(sensation));
}

void InputCode::WriteTraces(const Moment& moment, Activity& traces) const {
  traces.Reset(moment.sensations.size() + choices.size());
  ForEachTrace(*this, moment,
               [&](int input, float amount) { traces.Add(input, trace_weight * amount); });
}

void Recollection::WriteTraces(const InputCode& code, const FrameStore& store, int frame,
                               Activity& traces) {
  sums_.resize(code.layout.size());
  traces.Reset(sums_.size());
  float* const sums = sums_.data();
  std::int32_t* const inputs = traces.inputs.data();
  int count = 0;
  for (float share = 1; share >= kFaintestTrace; share *= code.trace_decay) {
    if (--frame < 0 || store.outcome(frame).end != EpisodeEnd::kNone) break;
    ForEachTrace(code, store.moment(frame), [&](int input, float amount) {
      inputs[count] = input;
      count += std::bit_cast<std::uint32_t>(sums[input]) == 0 ? 1 : 0;
      sums[input] += share * amount;
    });
  }
  for (int i = 0; i < count; ++i)
    traces.amounts[i] = code.trace_weight * std::exchange(sums[inputs[i]], 0);
  traces.count = count;
}

}  // namespace spikeloop::rehearsal
