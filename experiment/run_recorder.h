#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>

#include "spikeloop/client/recorder.h"

namespace spikeloop {

/// Starts to record a run's session, which has made no frame since it was created or restored.
///
/// If it was restored from `resumed`, the recording at `path` goes on from that checkpoint's frame.
/// Whatever would be lost is kept aside. An exception is the tail that a killed run recorded after
/// its last checkpoint, which is what `from_newest` says `resumed` is.
std::unique_ptr<Recorder> StartRunRecorder(const Client& client, const std::string& session,
                                           const std::filesystem::path& path,
                                           const std::optional<Checkpoint>& resumed,
                                           bool from_newest);

}  // namespace spikeloop
