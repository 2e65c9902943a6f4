#include "spikeloop/proto/shm/packed_spikes.h"

#include <algorithm>
#include <bit>

#include "spikeloop/core/limits.h"

namespace spikeloop::wire {
namespace {

static_assert(limits::kChannels <= 1 << 16 && limits::kFrameTicks <= 1 << 16);
static_assert(4 + 5 * limits::kReplicas + 6 * limits::kSpikesPerFrame <= Mailbox::kMostWords);

constexpr std::uint32_t kNoSurprisal = 0xFFFFFFFF;

constexpr std::size_t WordsFor(std::size_t spikes, Line line) {
  return 1 + (IsWeighted(line) ? 2 : 1) * spikes;
}

std::uint32_t* PackLine(const Spikes& spikes, Line line, std::uint32_t* out) {
  *out++ = static_cast<std::uint32_t>(spikes.size());
  for (const Spike& spike : spikes) {
    *out++ =
        static_cast<std::uint32_t>(spike.tick) << 16 | static_cast<std::uint32_t>(spike.channel);
    if (IsWeighted(line)) *out++ = std::bit_cast<std::uint32_t>(spike.weight);
  }
  return out;
}

class Reader {
 public:
  explicit Reader(const Words& words) : rest_(words) {}

  std::uint32_t Word() { return Take(1)[0]; }
  std::int64_t Long() {
    const std::uint64_t low = Word();
    return static_cast<std::int64_t>(low | std::uint64_t{Word()} << 32);
  }
  void ReadLine(Line line, Spikes& spikes) {
    const std::size_t count = Word();
    const std::uint32_t* in = Take(WordsFor(count, line) - 1).data();
    spikes.resize(count);
    for (Spike& spike : spikes) {
      const std::uint32_t word = *in++;
      spike = {static_cast<std::int32_t>(word >> 16), static_cast<std::int32_t>(word & 0xFFFF),
               IsWeighted(line) ? std::bit_cast<float>(*in++) : 1};
    }
  }
  bool done() const { return rest_.empty(); }
  void Finish() const { Require(done()); }

 private:
  static void Require(bool sound) {
    if (!sound) throw UserError("the shared memory holds nonsense");
  }
  std::span<const std::uint32_t> Take(std::size_t count) {
    Require(count <= rest_.size());
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  std::span<const std::uint32_t> rest_;
};

}  // namespace

bool PackActions(std::span<const Spikes> actions, std::span<const AgentNote> notes, Words& words) {
  for (const AgentNote& note : notes) {
    if (!note.findings.empty()) return false;
  }
  std::size_t size = notes.empty() ? 0 : actions.size();
  std::int32_t bits = 0;
  for (const Spikes& spikes : actions) {
    size += WordsFor(spikes.size(), Line::kActuator);
    for (const Spike& spike : spikes) bits |= spike.tick | spike.channel;
  }
  if (size > Mailbox::kMostWords || bits >> 16 != 0) return false;
  words.resize(size);
  std::uint32_t* out = words.data();
  for (const Spikes& spikes : actions) out = PackLine(spikes, Line::kActuator, out);
  std::fill(out, words.data() + size, kNoSurprisal);
  for (const AgentNote& note : notes) {
    if (note.surprisal) out[note.replica] = std::bit_cast<std::uint32_t>(*note.surprisal);
  }
  return true;
}

void UnpackActions(const Words& words, std::span<Spikes> actions, std::vector<AgentNote>& notes) {
  Reader reader(words);
  for (Spikes& spikes : actions) reader.ReadLine(Line::kActuator, spikes);
  notes.clear();
  if (reader.done()) return;
  for (int k = 0; k < std::ssize(actions); ++k) {
    if (const std::uint32_t word = reader.Word(); word != kNoSurprisal)
      notes.push_back({k, std::bit_cast<float>(word)});
  }
  reader.Finish();
}

void PackObservation(const Observation& observation, Words& words) {
  std::size_t size = 4 + observation.replicas.size();
  for (const Frame& frame : observation.replicas) {
    for (Line line : kFrameLines) size += WordsFor(frame[line].size(), line);
  }
  words.resize(size);
  std::uint32_t* out = words.data();
  for (std::int64_t value : {observation.frame, observation.tick}) {
    *out++ = static_cast<std::uint32_t>(value);
    *out++ = static_cast<std::uint32_t>(value >> 32);
  }
  for (const Frame& frame : observation.replicas) {
    *out++ = static_cast<std::uint32_t>(frame.end);
    for (Line line : kFrameLines) out = PackLine(frame[line], line, out);
  }
}

void UnpackObservation(const Words& words, Observation& observation) {
  Reader reader(words);
  observation.frame = reader.Long();
  observation.tick = reader.Long();
  for (Frame& frame : observation.replicas) {
    frame.end = static_cast<EpisodeEnd>(reader.Word());
    for (Line line : kFrameLines) reader.ReadLine(line, frame[line]);
  }
  reader.Finish();
}

}  // namespace spikeloop::wire
