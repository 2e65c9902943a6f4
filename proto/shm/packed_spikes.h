// Packs frames and actions for shared memory. They take few words, so that few cache lines cross
// between the cores. docs/reference/protocol.md has the layout. The Unpack functions throw
// UserError for malformed words.
#pragma once

#include <span>

#include "spikeloop/core/session/session_link.h"
#include "spikeloop/proto/shm/mailbox.h"

namespace spikeloop::wire {

/// Returns false if a note has findings, if there are too many spikes, or if a tick or channel does
/// not fit in 16 bits. The gRPC stream must carry such an action. The notes must pass CheckNotes.
bool PackActions(std::span<const Spikes> actions, std::span<const AgentNote> notes, Words& words);
void UnpackActions(const Words& words, std::span<Spikes> actions, std::vector<AgentNote>& notes);

/// Packs only what changes with every frame: its number, its tick, its spikes and the episode ends.
void PackObservation(const Observation& observation, Words& words);
void UnpackObservation(const Words& words, Observation& observation);

}  // namespace spikeloop::wire
