#include "spikeloop/agents/rules/rehearsal/network/inputs.h"

#include <bit>

namespace spikeloop::rehearsal {
namespace {

/// A trace that fades below this is forgotten.
constexpr float kFaintestTrace = 0.1F;
constexpr float kStrongestTrace = 1e9F;

}  // namespace

void ShortTermMemory::Clear(const InputLayout& layout) {
  for (int i = 0; i < count_; ++i) traces_[active_[i]] = 0;
  count_ = 0;
  traces_.resize(layout.size());
  active_.resize(layout.size() + 1);
}

void ShortTermMemory::Add(const InputCode& code, const Moment& moment, float share) {
  if (code.trace_weight == 0) return;
  int count = count_;
  const auto add = [&count, share, active = active_.data(), traces = traces_.data()](int input,
                                                                                     float amount) {
    active[count] = input;
    count += std::bit_cast<std::uint32_t>(traces[input]) == 0 ? 1 : 0;
    traces[input] += share * amount;
  };
  const InputCode local = code;  // The compiler must not fear that the traces overwrite it.
  for (const Sensation sensation : moment.sensations)
    add(local.layout.SensorTrace(sensation.synapse()), local.Amount(sensation));
  for (std::size_t i = 0; i < code.choices.size(); ++i) {
    const int cell = code.choices[i].CellOf(moment.options[i]);
    if (cell >= 0) add(InputLayout::CellTrace(cell), 1);
  }
  count_ = count;
}

void ShortTermMemory::Advance(const InputCode& code, const Moment& moment) {
  int kept = 0;
  for (int i = 0; i < count_; ++i) {
    const int input = active_[i];
    const float faded = code.trace_decay * traces_[input];
    const int stays = faded >= kFaintestTrace ? 1 : 0;
    traces_[input] = faded * static_cast<float>(stays);
    active_[kept] = input;
    kept += stays;
  }
  count_ = kept;
  Add(code, moment, 1);
}

void ShortTermMemory::Recall(const InputCode& code, const FrameStore& store, int frame) {
  Clear(code.layout);
  for (float share = 1; share >= kFaintestTrace; share *= code.trace_decay) {
    if (--frame < 0 || store.outcome(frame).end != EpisodeEnd::kNone) break;
    Add(code, store.moment(frame), share);
  }
}

void ShortTermMemory::Write(const InputCode& code, std::span<const Sensation> sensations,
                            Activity& inputs) const {
  inputs.Reset(1 + sensations.size() + count_);
  inputs.Add(InputLayout::kBias, 1);
  for (const Sensation sensation : sensations)
    inputs.Add(code.layout.Sensor(sensation.synapse()), code.Amount(sensation));
  int* const to_input = &inputs.inputs[inputs.count];
  float* const to_amount = &inputs.amounts[inputs.count];
  const int count = count_;
  for (int i = 0; i < count; ++i) {
    to_input[i] = active_[i];
    to_amount[i] = code.trace_weight * traces_[active_[i]];
  }
  inputs.count += count;
}

void ShortTermMemory::Persist(Archive& archive, const InputLayout& layout) {
  if (archive.restoring()) Clear(layout);
  int count = count_;
  archive.Value(count, 0, layout.size());
  for (int i = 0; i < count; ++i) {
    archive.Value(active_[i], 0, layout.size() - 1);
    archive.Require(traces_[active_[i]] == 0);
    archive.Value(traces_[active_[i]], 1e-9F, kStrongestTrace);
  }
  count_ = count;
}

}  // namespace spikeloop::rehearsal
