#include "spikeloop/core/session/agent_note.h"

#include <cmath>
#include <utility>

#include "spikeloop/core/error.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

/// Whether valid UTF-8 has a character from U+0000 to U+001F, or from U+007F to U+009F.
bool HasControlCharacter(std::string_view text) {
  unsigned char before = 0;
  for (const unsigned char byte : text) {
    if (byte < 0x20 || byte == 0x7F || (before == 0xC2 && byte < 0xA0)) return true;
    before = byte;
  }
  return false;
}

}  // namespace

void CheckFinding(const AgentFinding& finding, Ticks tick) {
  if (finding.tick < 0 || finding.tick > tick) {
    throw UserError("a finding's tick must be from 0 to that of the last frame, {}; not {}", tick,
                    finding.tick);
  }
  if (finding.noticed_tick < 0 || finding.noticed_tick > finding.tick) {
    throw UserError("a finding's noticed_tick must be from 0 to its tick, {}; not {}", finding.tick,
                    finding.noticed_tick);
  }
  CheckName("a finding's kind", finding.kind);
  if (!finding.response.empty()) CheckName("a finding's response", finding.response);
  if (finding.target.size() > limits::kFindingTarget) {
    throw UserError(Refusal::kOverLimit, "a finding's target has {} bytes, and the limit is {}",
                    finding.target.size(), limits::kFindingTarget);
  }
  if (Utf8(finding.target) != finding.target || HasControlCharacter(finding.target)) {
    throw UserError("a finding's target must be UTF-8 without control characters; not {}",
                    Quote(finding.target));
  }
}

void CheckNotes(std::span<const AgentNote> notes, int replicas, Ticks tick) {
  int last_replica = -1;
  for (const AgentNote& note : notes) {
    if (note.replica < 0 || note.replica >= replicas)
      throw UserError("a note is for replica {}, and they are 0 to {}", note.replica, replicas - 1);
    if (note.replica <= std::exchange(last_replica, note.replica))
      throw UserError("give at most one note for each replica, in rising order of the replicas");
    if (note.surprisal && !(std::abs(*note.surprisal) <= limits::kSurprisal)) {
      throw UserError("a surprisal must be a number within {:g} of 0; not {}", limits::kSurprisal,
                      *note.surprisal);
    }
    if (note.findings.size() > limits::kFrameFindings) {
      throw UserError(Refusal::kOverLimit, "a note has {} findings, and the limit is {}",
                      note.findings.size(), limits::kFrameFindings);
    }
    Ticks last_tick = 0;
    for (const AgentFinding& finding : note.findings) {
      CheckFinding(finding, tick);
      if (finding.tick < std::exchange(last_tick, finding.tick))
        throw UserError("a note's findings must be in the order of their ticks");
    }
  }
}

std::string Summarize(const AgentFinding& finding) {
  return Printable(finding.kind + (finding.target.empty() ? "" : " ") + finding.target);
}

std::string DescribeFinding(const ReplicaFinding& made, int replicas) {
  const auto& [replica, finding] = made;
  return fmt::format("finding{} at tick {}: {}{} (noticed at tick {})",
                     replicas > 1 ? fmt::format(" of replica {}", replica) : "",
                     FormatCount(finding.tick), Summarize(finding),
                     finding.response.empty() ? "" : "; " + Printable(finding.response),
                     FormatCount(finding.noticed_tick));
}

}  // namespace spikeloop
