#include "spikeloop/experiment/report/showcase.h"

#include "spikeloop/core/limits.h"
#include "spikeloop/server/session/session.h"

namespace spikeloop {
namespace {

constexpr int kFrames = 120;
constexpr std::chrono::seconds kLongestPlay(3);  ///< A slow host gives a shorter clip.
constexpr std::size_t kMostShapes = 100'000;     ///< In a clip, which bounds the size of the page.

Clip Play(const Checkpoint& checkpoint, Agent agent, const std::shared_ptr<const Hosts>& hosts) {
  const auto session =
      Session::Restore("clip", {checkpoint.session}, Session::Origin::kCopy, Log(), hosts);
  const std::unique_ptr<SessionLink> link = session->Attach({}, "");
  std::vector<Spikes> actions(session->replicas());
  const Observation& observation = link->observation();
  const Session::Clock::time_point deadline = Session::Clock::now() + kLongestPlay;
  const auto step = [&] {
    while (!observation.body->hosted || Session::Clock::now() < deadline) {
      if (link->TryStep(actions) == StepOutcome::kFrame) return true;
      if (session->Info().host_status != HostStatus::kReady) break;
    }
    return false;
  };
  step();  // Now any swap that was due has come.
  Clip clip{*observation.body};
  agent.Connect(clip.body.wiring);
  Settings controls = {{"frozen", "true"}};
  try {
    agent.Control(controls);
    controls.insert(observation.agent_settings->begin(), observation.agent_settings->end());
    agent.Control(controls);
  } catch (const UserError&) {  // A client sent nonsense, which the run's agent ignored too.
  }

  const ProbeRequest everything{.ticks = limits::kRasterTicks};
  session->Probe(everything);  // From here on the session keeps its spikes.
  const int epoch = observation.epoch;
  std::size_t shapes = 0;
  do {
    shapes += clip.pictures.emplace_back(session->ViewOf(0).shapes).size();
    agent.Process(observation.replicas[0], clip.body.frame_ticks, actions[0]);
  } while (clip.pictures.size() < kFrames && shapes < kMostShapes && step() &&
           observation.epoch == epoch);
  if (observation.epoch == epoch) clip.raster = session->Probe(everything).raster;
  return clip;
}

}  // namespace

Showcase RecordShowcase(const Checkpoint& checkpoint, const Agent& trained, std::uint64_t seed,
                        const std::shared_ptr<const Hosts>& hosts) {
  Agent copy(trained.settings(), seed);
  copy.Adopt(trained);
  return {Play(checkpoint, Agent(trained.settings(), seed), hosts),
          Play(checkpoint, std::move(copy), hosts)};
}

}  // namespace spikeloop
