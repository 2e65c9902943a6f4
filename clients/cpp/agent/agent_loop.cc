#include "spikeloop/client/agent/agent_loop.h"

#include "spikeloop/agents/saved_settings.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

constexpr std::string_view kSignature = "spikeloop agent";
constexpr std::string_view kEditedSignature = "spikeloop agent, edited";

}  // namespace

void AgentLoop::CheckSize(const AgentSettings& settings, int replicas) {
  const int neurons = ChannelCount(settings.AllLayers());
  if (replicas < 1 || replicas > limits::kReplicas ||
      std::int64_t{replicas} * neurons > limits::kReplicaNeurons) {
    throw UserError(Refusal::kOverLimit,
                    "{} replicas of {} neurons are more than the limit of {} neurons", replicas,
                    neurons, limits::kReplicaNeurons);
  }
}

AgentLoop::AgentLoop(const AgentSettings& settings, std::uint64_t seed, int replicas)
    : settings_(settings) {
  CheckSize(settings, replicas);
  for (int k = 0; k < replicas; ++k) agents_.emplace_back(settings, seed + k);
  actions_.resize(replicas);
}

std::string AgentLoop::Save() {
  Archive archive;
  std::string signature(edited_ ? kEditedSignature : kSignature);
  std::string settings = FormatYaml(ToConfig(settings_));
  auto replicas = static_cast<int>(agents_.size());
  archive.Value(signature);
  archive.Value(settings);
  archive.Value(replicas);
  Persist(archive);
  return archive.Finish();
}

AgentLoop AgentLoop::Restore(std::string_view state, const AgentSettings* settings) {
  if (state.substr(0, 32).find(kSignature) == std::string_view::npos) {
    throw UserError("it holds no state of Spikeloop's own agent");
  }
  Archive archive(state);
  std::string signature;
  std::string text;
  int replicas = 0;
  archive.Value(signature);
  archive.Value(text);
  archive.Value(replicas);
  AgentSettings saved = ReadAgentSettings(ParseYaml(text, "the saved agent's settings"));
  const bool edited = signature == kEditedSignature;
  if (settings != nullptr && !edited) {
    CheckSavedAgent(saved, *settings, StatedIn(*settings));
    saved.controls = settings->controls;
  }
  AgentLoop loop(saved, 0, replicas);
  loop.edited_ = edited;
  loop.Persist(archive);
  archive.Finish();
  return loop;
}

void AgentLoop::Persist(Archive& archive) {
  archive.Value(frame_, -1, limits::kTicks);
  if (frame_ >= 0) {
    archive.Value(epoch_, 0, 1 << 30);
    archive.Value(frame_ticks_, 1, limits::kFrameTicks);
    spikeloop::Persist(archive, wiring_.sensors);
    spikeloop::Persist(archive, wiring_.actuators);
  }
  for (std::size_t k = 0; k < agents_.size(); ++k) {
    agents_[k].Persist(archive);
    archive.Value(actions_[k], Line::kActuator, ChannelCount(wiring_.actuators), frame_ticks_);
  }
}

void AgentLoop::Adopt(const AgentLoop& trained) {
  if (trained.agents_.size() != 1 && trained.agents_.size() != agents_.size()) {
    throw UserError("it holds {} agents, which do not fit {} replicas", trained.agents_.size(),
                    agents_.size());
  }
  for (std::size_t k = 0; k < agents_.size(); ++k)
    agents_[k].Adopt(trained.agents_[k % trained.agents_.size()]);
}

void AgentLoop::Control(const Settings& changes) {
  settings_.controls = ChangeControls(settings_, changes);
  controls_.reset();
}

void AgentLoop::CheckReplicas(const Observation& observation) const {
  if (observation.replicas.size() != agents_.size()) {
    throw UserError("the session has {} replicas, and there are {} agents",
                    observation.replicas.size(), agents_.size());
  }
}

void AgentLoop::CatchUp(const Observation& observation, const Notify& notify) {
  if (observation.body != body_ || observation.agent_settings != controls_)
    Follow(observation, notify);
  if (observation.frame != frame_) Answer(observation, notify);
}

void AgentLoop::KeepFired(bool keep) {
  for (Agent& agent : agents_) agent.KeepFired(keep);
  keeps_fired_ = keep;
}

void AgentLoop::NoteGap() {
  for (Agent& agent : agents_) agent.NoteGap();
  frame_ = -1;
}

std::span<const Spikes> AgentLoop::Act(const Observation& observation) {
  CheckReplicas(observation);
  scope_.reset();
  if (observation.frame != frame_ || observation.epoch != epoch_) KeepFired(true);
  CatchUp(observation, {});
  notes_.Clear();
  return actions_;
}

void AgentLoop::Run(SessionLink& link, const RunLimits& limits, const Notify& notify) {
  const Observation& observation = link.observation();
  CheckReplicas(observation);
  // After a restart of the server, time may have gone back.
  if (observation.frame != frame_) scope_.reset();
  for (;;) {
    const bool last = observation.end_tick() >= limits.until ||
                      observation.frame >= limits.last_frame || limits.stopped();
    if (observation.frame != frame_ && (last || (keeps_fired_ && !scope_))) KeepFired(last);
    CatchUp(observation, notify);
    if (last) break;
    const StepOutcome outcome = link.TryStepWithNotes(actions_, notes_.notes());
    notes_.Clear();
    if (outcome == StepOutcome::kSaveAgent) link.SaveAgent(Save());
    if (outcome == StepOutcome::kRequest) link.Respond(Serve(link));
  }
  if (!notes_.notes().empty()) link.SendNotes(notes_.notes());
  notes_.Clear();
}

void AgentLoop::Follow(const Observation& observation, const Notify& notify) {
  const BodyDescription& body = *observation.body;
  if (observation.epoch != epoch_ || !HaveSameChannels(body.wiring.sensors, wiring_.sensors) ||
      !HaveSameChannels(body.wiring.actuators, wiring_.actuators) ||
      body.frame_ticks != frame_ticks_) {
    for (Agent& agent : agents_) agent.Connect(body.wiring);
    if (notify && epoch_ >= 0) {
      notify(fmt::format("new body from frame {}: {}", observation.frame, Printable(body.kind)));
    }
    frame_ = -1;
    epoch_ = observation.epoch;
    frame_ticks_ = body.frame_ticks;
  }
  body_ = observation.body;
  wiring_ = body.wiring;  // A checkpoint holds only the names and sizes of the ports.

  if (std::exchange(controls_, observation.agent_settings) == observation.agent_settings) return;
  // The server passes on whatever it was given, and one bad setting must not block the others.
  Settings usable = ValuesOf(settings_.controls);
  for (const auto& setting : *controls_) {
    try {
      ChangeControls(settings_, {setting});
      usable[setting.first] = setting.second;
    } catch (const UserError& error) {
      if (notify) notify(fmt::format("ignoring a setting from the session: {}", error.what()));
    }
  }
  for (Agent& agent : agents_) agent.Control(usable);
}

void AgentLoop::Answer(const Observation& observation, const Notify& notify) {
  if (frame_ >= 0 && observation.frame != frame_ + 1) NoteGap();
  const auto replicas = static_cast<int>(agents_.size());
  loop_.Run(replicas, [&](int k) {
    agents_[k].SetClock(observation.tick);
    agents_[k].Process(observation.replicas[k], frame_ticks_, actions_[k]);
  });
  frame_ = observation.frame;
  notes_.Collect(agents_, observation.tick);
  for (const AgentNote& note : notes_.notes()) {
    for (const AgentFinding& finding : note.findings) {
      if (finding.tick != observation.tick) continue;
      if (notify) notify(DescribeFinding({note.replica, finding}, replicas));
      if (finding_listener_) finding_listener_({note.replica, finding});
    }
  }
  if (scope_ && !scope_->Add(observation)) scope_.reset();
}

}  // namespace spikeloop
