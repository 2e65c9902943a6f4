#include "spikeloop/agents/rules/rehearsal/rehearsal.h"

#include <algorithm>

#include "spikeloop/agents/gait.h"
#include "spikeloop/agents/rules/rehearsal/inspection.h"
#include "spikeloop/core/error.h"

namespace spikeloop {
namespace {

/// The input from a sensor that fires at the highest rate so far.
constexpr float kSensorInput = 1.3F;
/// It starts to learn when it remembers this many frames, which is more than the longest run.
constexpr int kFewestFrames = 34;
/// It relearns with this many frames of the old body. With none, it would overfit the first few of
/// the new one, and lose what still holds.
constexpr int kRelearningFrames = 3000;
/// With a gait it keeps fewer. The frames of an old gait would go on praising that gait.
constexpr int kGaitRelearningFrames = 200;
/// The settings are scaled from this many graded ports on. With fewer, that leads to slower gaits.
constexpr int kManyJoints = 8;
/// The bits that say which optional parts a saved state has.
constexpr std::uint8_t kHasSensors = 1;
constexpr std::uint8_t kHasFamine = 2;
/// A threshold that no drive reaches.
constexpr float kSilencedThreshold = 1e30F;
/// No slow current can reach this, given the largest weights and the most sensors.
constexpr float kStrongestCurrent = 1e30F;

}  // namespace

Ports Rehearsal::LayersOf(const RehearsalSettings& settings) {
  if (settings.neurons % rehearsal::kLanes != 0) {
    throw KeyError("rehearsal.neurons",
                   fmt::format("{} is not a multiple of {}; try {}", settings.neurons,
                               rehearsal::kLanes, rehearsal::Padded(settings.neurons)));
  }
  Ports layers;
  for (int layer = 1; layer <= settings.layers; ++layer)
    layers.push_back({fmt::format("hidden{}", layer), settings.neurons});
  return layers;
}

Rehearsal::Rehearsal(const RehearsalSettings& settings, const LearnerContext& context)
    : OwnNetworkLearner(context),
      given_(settings),
      settings_(settings),
      random_(context.random.Derive("rehearsal")),
      knowledge_{.network = {settings.layers, settings.neurons, random_}},
      membranes_{std::vector(settings.layers, rehearsal::Row(settings.neurons)),
                 rehearsal::Row(settings.neurons)},
      trainer_(settings),
      response_(settings.layers) {}

void Rehearsal::ScaleSettings() {
  settings_ = knowledge_.motor.graded_choices() >= kManyJoints ? given_.ScaledForGait() : given_;
  trainer_ = rehearsal::Trainer(settings_);
  needs_gait_ = NeedsGait(knowledge_.motor.actuators());
}

void Rehearsal::Restart() {
  auto& [motor, network, store, experience, statistics, wavering, famine, sensors] = knowledge_;
  // These two may refuse the body, so they come before any other change.
  rehearsal::Motor connected = motor;
  connected.Connect(wiring().actuators, carry_over());
  network.Grow({connected.cells(), synapses().synapses()}, random_);

  const bool other_actuators = motor.actuators() != wiring().actuators;
  motor = std::move(connected);
  ScaleSettings();
  if (other_actuators) {
    store = rehearsal::FrameStore(static_cast<int>(motor.choices().size()));
    wavering = {};
  }
  store.Interrupt();
  experience.Fit(synapses().synapses(), motor.choices(), other_actuators);

  std::ranges::fill(membranes_.slow_currents, 0);
  for (rehearsal::Row& charges : membranes_.charges) std::ranges::fill(charges, 0);
  policy_.Restart(motor.choices());
}

// A body with other channels is a new task, so it explores and learns as it did at the start. This
// waits for the first frame that it learns from, so a frozen visit to such a body does not count.
void Rehearsal::BeginLearning() {
  if (HaveSameChannels(knowledge_.sensors, wiring().sensors) && knowledge_.store.size() > 0) return;
  knowledge_.sensors = wiring().sensors;
  knowledge_.experience.Renew();
  knowledge_.network.Rewarm();
  knowledge_.statistics = {};
  knowledge_.wavering = {};
  knowledge_.famine = {};
}

void Rehearsal::Relearn() { KeepNewest(needs_gait_ ? kGaitRelearningFrames : kRelearningFrames); }

void Rehearsal::Run(const Frame& frame, int ticks, Spikes& actuators) {
  Sense(frame, ticks);
  if (learning()) {
    if (knowledge_.store.open()) {
      knowledge_.store.Close(OutcomeOf(frame));
      knowledge_.experience.NoteOutcome(knowledge_.store);
    } else {
      BeginLearning();
    }
    knowledge_.experience.NoteSensations(sensations_);
    // The frames from before a famine would go on promising rewards that are no longer there.
    if (knowledge_.famine.Note(rehearsal::StimulationOf(frame, ticks), !frame.rewards.empty()))
      KeepNewest(rehearsal::Famine::kOnsetFrames);
  }

  const rehearsal::InputCode code = Code();
  if (frame.end != EpisodeEnd::kNone) std::ranges::fill(membranes_.slow_currents, 0);
  Respond(code, ticks);
  const rehearsal::Moment moment = {
      sensations_, policy_.Choose(settings_, knowledge_.experience, code.choices,
                                  {frame, ticks, sensations_, response_.outputs, learning(),
                                   knowledge_.statistics.usual_error(), knowledge_.wavering,
                                   knowledge_.famine.restlessness(), needs_gait_},
                                  random_)};
  code.WriteTraces(moment, traces_);
  knowledge_.network.Absorb(code.trace_decay, traces_, membranes_);

  // The motor cells need a spike from the last hidden layer, besides its entry that is always on.
  if (response_.activities.back().count == 1) return knowledge_.store.Interrupt();
  knowledge_.motor.Fire(moment.options, ticks, actuators);
  if (learning()) Remember(code, moment);
}

void Rehearsal::Sense(const Frame& frame, int ticks) {
  counts_.resize(synapses().channels());
  active_channels_.resize(counts_.size() + 1);
  int active = 0;
  for (const Spike& spike : frame.sensors) {
    active_channels_[active] = spike.channel;
    active += counts_[spike.channel]++ == 0 ? 1 : 0;
  }
  sensations_.clear();
  for (const int channel : std::span(active_channels_).first(active))
    sensations_.emplace_back(synapses()[channel], std::exchange(counts_[channel], 0), ticks);
}

rehearsal::Outcome Rehearsal::OutcomeOf(const Frame& frame) const {
  const double cost = wiring().punishment_cost.value_or(settings_.punishment_cost);
  double reward = 0;
  for (const Spike& spike : frame.rewards) reward += spike.weight;
  for (const Spike& spike : frame.punishments) reward -= cost * spike.weight;
  constexpr double kLargest = rehearsal::Outcome::kLargestReward;
  return {static_cast<float>(std::clamp(reward, -kLargest, kLargest)), frame.end};
}

rehearsal::InputCode Rehearsal::Code() const {
  return {.layout = knowledge_.network.layout(),
          .choices = knowledge_.motor.choices(),
          .per_rate = kSensorInput / static_cast<float>(knowledge_.experience.highest_rate()),
          .trace_decay = static_cast<float>(settings_.trace_decay),
          .trace_weight = static_cast<float>(settings_.trace_weight)};
}

void Rehearsal::Respond(const rehearsal::InputCode& code, int ticks) {
  const auto threshold = static_cast<float>(settings_.threshold);
  for (int layer = 0; layer < settings_.layers; ++layer) {
    for (int neuron = 0; neuron < settings_.neurons; ++neuron) {
      const bool silent = silenced(layer * settings_.neurons + neuron);
      knowledge_.network.SetThreshold(layer, neuron, silent ? kSilencedThreshold : threshold);
    }
  }
  code.WritePresent(sensations_, response_.activities.front());
  const std::optional<NeuronPlace> place = fired_spikes().empty() ? std::nullopt : watched();
  const float before = place ? membranes_.charges[place->layer][place->neuron] : 0;
  knowledge_.network.Fire(response_, static_cast<float>(settings_.gain), membranes_, ticks,
                          fired_spikes());
  if (!place) return;
  rehearsal::TraceCharge(before, membranes_.charges[place->layer][place->neuron],
                         fired_spikes()[place->layer], place->neuron, watched_potential());
}

void Rehearsal::Remember(const rehearsal::InputCode& code, const rehearsal::Moment& moment) {
  knowledge_.experience.NoteOptions(code, moment);
  knowledge_.store.Open(moment);
  knowledge_.store.Trim(settings_.memory_frames,
                        static_cast<std::size_t>(settings_.memory_megabytes * 1e6), kFewestFrames);
  if (knowledge_.store.size() < kFewestFrames) return;

  const int step_frames = settings_.runs * settings_.run_frames;
  for (replays_owed_ += settings_.replays; replays_owed_ >= step_frames;
       replays_owed_ -= step_frames) {
    trainer_.Step(code, knowledge_, random_);
  }
}

NetworkOutline Rehearsal::Outline() const {
  return rehearsal::Inspection(LayersOf(settings_), wiring().sensors, synapses(), knowledge_.motor)
      .outline();
}

void Rehearsal::ReadWeights(LinkWeights& weights) const {
  rehearsal::Inspection(LayersOf(settings_), wiring().sensors, synapses(), knowledge_.motor)
      .Read(knowledge_.network, weights);
}

void Rehearsal::TakeOver(const OwnNetworkLearner& other) {
  knowledge_ = static_cast<const Rehearsal&>(other).knowledge_;
  ScaleSettings();
  std::ranges::fill(membranes_.slow_currents, 0);
  policy_.Restart(knowledge_.motor.choices());
}

void Rehearsal::PersistRule(Archive& archive) {
  auto& [motor, network, store, experience, statistics, wavering, famine, sensors] = knowledge_;
  random_.Persist(archive);
  motor.Persist(archive, wiring().actuators);
  if (archive.restoring()) ScaleSettings();
  const rehearsal::InputLayout layout = {motor.cells(), synapses().synapses()};
  network.Persist(archive, layout);
  store.Persist(archive, motor.choices(), layout.synapses);
  experience.Persist(archive, layout.synapses, motor.choices());
  statistics.Persist(archive);
  if (motor.graded_choices() > 0) wavering.Persist(archive);
  std::uint8_t parts = (sensors.empty() ? 0 : kHasSensors) | (famine.absent() ? 0 : kHasFamine);
  archive.Value(parts, 0, kHasSensors | kHasFamine);
  if ((parts & kHasSensors) != 0) spikeloop::Persist(archive, sensors);
  if ((parts & kHasFamine) != 0) {
    famine.Persist(archive);
  } else {
    famine = {};
  }

  for (float& current : membranes_.slow_currents)
    archive.Value(current, -kStrongestCurrent, kStrongestCurrent);
  for (rehearsal::Row& charges : membranes_.charges) {
    for (float& charge : charges) archive.Value(charge, 0, 1);
  }
  policy_.Persist(archive, motor.choices());
  archive.Value(replays_owed_, 0, settings_.runs * settings_.run_frames);
}

}  // namespace spikeloop
