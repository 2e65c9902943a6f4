// The fixed upper limits on sizes and counts, which docs/guide/server.md lists. Input past a limit
// is refused with a UserError, usually of the reason Refusal::kOverLimit.
#pragma once

#include <cstddef>
#include <cstdint>

namespace spikeloop::limits {

/// The last tick of a session. A double holds it exactly, and so does JSON.
constexpr std::int64_t kTicks = 1'000'000'000'000'000;
constexpr int kFrameTicks = 1000;  ///< The ticks in one frame.
constexpr int kChannels = 65'536;  ///< The channels on one line of a body.
constexpr int kReplicas = 1024;    ///< The copies of a body in one session.
/// Replicas times the ticks in a frame, so that one step's spikes fit in a message.
constexpr int kReplicaTicks = 16'384;
constexpr int kReplicaChannels = 262'144;  ///< Replicas times sensor channels.
constexpr int kReplicaNeurons = 262'144;   ///< Replicas times an agent's neurons.
constexpr int kSpikesPerFrame = 131'072;   ///< On one line. The replicas share it evenly.
constexpr float kWeight = 1e6F;            ///< The weight of a reward or punishment spike.
constexpr int kFaults = 64;                ///< The faults on one replica at a time.
constexpr int kSessionFaults = 2048;       ///< The faults in a session, over all its replicas.
constexpr int kDelayTicks = 10'000;        ///< The delay of a fault or of a link.
constexpr int kPhases = 256;
constexpr int kReplicaPhases = 8192;  ///< Replicas times phases.
constexpr int kScheduledEvents = 4096;
constexpr int kReplicaEvents = 65'536;  ///< Scheduled events times the replicas that each touches.
constexpr std::size_t kHosts = 64;      ///< The hosts that are connected to one server.
constexpr int kInstances = 65'536;      ///< The copies of a body that one host runs at once.
constexpr std::size_t kOfferPorts = 512;      ///< The ports of a hosted body.
constexpr std::size_t kOfferText = 32 << 10;  ///< [bytes] The text in a hosted body's description.
constexpr std::size_t kMetrics = 8;           ///< The metrics of a body.
constexpr std::size_t kShapes = 4096;         ///< The shapes in a hosted body's picture.
constexpr std::size_t kShapeTargets = 16;     ///< The targets of one shape.
constexpr std::size_t kShapeTarget = 128;     ///< [bytes] One of those targets.
constexpr std::size_t kOfferSettings = 512;   ///< The settings of a hosted body.
/// [bytes] The saved states of a hosted body. The replicas share it evenly.
constexpr std::size_t kHostedStateBytes = 64 << 20;
constexpr int kRasterTicks = 4000;  ///< The ticks of recent spikes that a probe returns.
/// The recent spikes that are kept for probes, on one line. With more, the raster covers fewer
/// ticks.
constexpr std::size_t kRasterSpikes = 32'768;
constexpr std::size_t kProbedWeights = 262'144;  ///< The weights in the answer to one probe.
constexpr std::size_t kEditedWeights = 65'536;   ///< The weights in one EditAgent event.
constexpr std::size_t kEditBytes = 64 << 10;     ///< The settings in one EditAgent event.
constexpr float kSurprisal = 1e9F;               ///< [nats] The size of a reported surprisal.
constexpr std::size_t kFindingTarget = 2048;     ///< [bytes] The target of a finding.
constexpr std::size_t kFrameFindings = 16;  ///< One replica's findings in a note, or at one tick.
constexpr std::size_t kFindings = 4096;     ///< The findings that one replica keeps.
/// The findings that a session keeps. The replicas share it evenly.
constexpr std::size_t kSessionFindings = 16'384;
constexpr std::size_t kRecentFindings = 8;  ///< The findings in a SessionInfo.
constexpr std::size_t kNameLength = 64;
constexpr std::size_t kSettings = 64;          ///< The settings in one request.
constexpr std::size_t kSettingLength = 1024;   ///< [bytes] The value of one setting.
constexpr std::size_t kRowsLength = 16 << 10;  ///< [bytes] A setting of rows, such as a map.
constexpr std::size_t kConfigBytes = 1 << 20;
constexpr int kConfigDepth = 32;
constexpr int kConfigNodes = 100'000;  ///< Counted with every alias expanded.
constexpr std::size_t kMessageBytes = 4 << 20;
constexpr std::size_t kCheckpointBytes = 512 << 20;
constexpr std::size_t kSpikeFileBytes = 1 << 30;
constexpr std::size_t kTrains = 1'000'000;  ///< The trains in a spike file.
constexpr std::size_t kTrainName = 256;     ///< [bytes]

}  // namespace spikeloop::limits
