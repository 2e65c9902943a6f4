#include "spikeloop/experiment/config.h"

#include "spikeloop/client/agent/agent_loop.h"
#include "spikeloop/core/limits.h"
#include "spikeloop/core/text/numbers.h"
#include "spikeloop/core/text/text.h"
#include "spikeloop/server/simulation/simulation.h"

namespace spikeloop {
namespace {

BodySpec ReadBody(const ConfigNode& node, const Config& config, const ListOffers& offers) {
  if (GymnasiumBodies::IsMeant(node, offers))
    return config.gymnasium->Read(node, config.replicas, offers);
  const bool just_a_name = node.kind == ConfigNode::Kind::kScalar;
  BodySpec body{just_a_name ? node.text : node.Get("kind").AsText()};
  body.offer = node.Locating([&] { return FindOffer(body.kind, offers); });
  if (!just_a_name) body.settings = node.ReadValues(DescribeBody(body).specs, {"kind"});
  body.settings = node.Locating([&] { return DescribeBody(body).settings; });
  return body;
}

FaultSpec ReadFault(const ConfigNode& node) {
  FaultSpec fault{node.Get("kind").AsText(), node.Get("target").AsText()};
  const FaultKind* kind = node.Locating([&] { return &FindFaultKind(fault.kind); });
  fault.settings = node.ReadValues(kind->AllSpecs(), {"kind", "target", "id", "replica"});
  if (const ConfigNode* id = node.Find("id")) fault.id = id->AsText();
  if (const ConfigNode* replica = node.Find("replica")) {
    const std::string& text = replica->AsText();
    fault.replica = static_cast<int>(std::clamp<std::int64_t>(
        replica->Locating([&] { return ParseInteger(text); }), -1, limits::kReplicas));
  }
  return fault;
}

/// `node` is the one entry of an item such as "- clear: A".
Event ReadEvent(const ConfigNode& node, const Config& config, const ListOffers& offers) {
  if (node.name == "swap") return SwapBody{ReadBody(node, config, offers)};
  if (node.name == "fault") return AddFault{ReadFault(node)};
  if (node.name == "clear") return ClearFaults{node.AsText()};
  if (node.name != "agent") {
    node.Fail(UnknownName("event", node.name,
                          std::vector<std::string>{"swap", "fault", "clear", "agent"}));
  }
  TuneAgent tune{node.ReadValues(SpecsOf<AgentControls>())};
  node.Locating([&] { ChangeControls(config.agent, tune.settings); });
  return tune;
}

/// Refuses a body whose sensors would give the agent more weights than it can hold.
void CheckFit(const AgentSettings& agent, const BodySpec& body) {
  Agent(agent, 0).Connect(DescribeBody(body).wiring);
}

/// Rehearses each event as it is read, so that an error can name its line.
void ReadTimeline(const ConfigNode& timeline, const ListOffers& offers, Simulation& rehearsal,
                  Config& config) {
  if (timeline.AsList().empty())
    timeline.Fail("give at least one phase, such as {phase: learning, ticks: 1e7}");
  if (std::ssize(timeline.children) > limits::kPhases)
    timeline.Fail(fmt::format("the limit is {} phases", limits::kPhases));
  Ticks start = 0;
  int events = 0;
  for (const ConfigNode& item : timeline.children) {
    auto phase = item.Read<PhaseConfig>({"events"});
    const ConfigNode& name = item.Get("phase");
    item.Get("ticks");
    if (FindNamed(config.timeline, phase.name) != nullptr)
      name.Fail("an earlier phase has this name");
    name.Locating([&] { rehearsal.Rehearse({start, BeginPhase{phase.name}}); });

    const ConfigNode* list = item.Find("events");
    for (const ConfigNode& entry :
         list != nullptr ? std::span(list->AsList()) : std::span<const ConfigNode>()) {
      if (entry.AsMap().size() != 1) {
        entry.Fail(
            "an event has one key: swap, fault, clear or agent. Indent its settings below that "
            "key");
      }
      if (++events > limits::kScheduledEvents)
        entry.Fail(fmt::format("the limit is {} events", limits::kScheduledEvents));
      const ConfigNode& node = entry.children.front();
      const Event event = ReadEvent(node, config, offers);
      phase.events.push_back(node.Locating([&] {
        if (const auto* swap = std::get_if<SwapBody>(&event)) CheckFit(config.agent, swap->body);
        return rehearsal.Rehearse({start, event}).event;
      }));
    }
    start += phase.ticks;
    if (start > limits::kTicks)
      item.Get("ticks").Fail(fmt::format("the timeline may have {} ticks", limits::kTicks));
    config.timeline.push_back(std::move(phase));
  }
}

ConfigNode Prefixed(const std::vector<std::pair<std::string, std::string>>& head,
                    const ConfigNode& rest) {
  ConfigNode node = ConfigNode::Map();
  for (const auto& [key, text] : head) node.Add(key, ConfigNode::Scalar(text));
  node.children.insert(node.children.end(), rest.children.begin(), rest.children.end());
  return node;
}

ConfigNode ToConfig(const BodySpec& body, const Config& config) {
  if (const auto* settings = config.gymnasium->SettingsOf(body.kind)) {
    ConfigNode node = ToConfig(*settings);
    const BodyDescription made = DescribeBody(body);
    if (settings->robot) node.AddChanged(made.specs, made.settings);
    return node;
  }
  return Prefixed({{"kind", body.kind}}, ConfigNode::Map(DescribeBody(body).specs, body.settings));
}

ConfigNode ToConfig(const Event& event, const Config& config) {
  ConfigNode item = ConfigNode::Map();
  std::visit(
      Overloaded{
          [&](const SwapBody& swap) { item.Add("swap", ToConfig(swap.body, config)); },
          [&](const AddFault& add) {
            const FaultSpec& fault = add.fault;
            ConfigNode& node = item.Add(
                "fault",
                Prefixed({{"id", fault.id}, {"kind", fault.kind}, {"target", fault.target}},
                         ConfigNode::Map(FindFaultKind(fault.kind).AllSpecs(), fault.settings)));
            if (fault.replica)
              node.Add("replica", ConfigNode::Scalar(std::to_string(*fault.replica)));
          },
          [&](const ClearFaults& clear) { item.Add("clear", ConfigNode::Scalar(clear.id)); },
          [&](const TuneAgent& tune) {
            item.Add("agent", ConfigNode::Map(SpecsOf<AgentControls>(), tune.settings));
          },
          [](const BeginPhase& /*phase*/) {
            throw std::logic_error("a phase is not one of a phase's events");
          },
          [](const EditAgent& /*edit*/) { throw std::logic_error("an edit cannot be scheduled"); }},
      event);
  return item;
}

}  // namespace

void PhaseConfig::Declare(Fields& fields) {
  fields.Text("phase", name, "The name of the phase. It must be given.");
  fields.Integer("ticks", ticks, {1, limits::kTicks}, "ticks",
                 "The length of the phase. It must be given.");
}

void Config::Declare(Fields& fields) {
  fields.Integer("version", version, {1, kVersion}, "", "The version of the config format.");
  fields.Seed("seed", seed, "Every random number of the run is derived from this seed.");
  fields.Integer("replicas", replicas, {1, limits::kReplicas}, "",
                 "The number of independent copies of the body and the agent. Copy k behaves as a "
                 "single run with the seed increased by k would.");
  fields.Integer("ticks", ticks, {0, limits::kTicks}, "ticks",
                 "The tick at which the run ends, which cuts the timeline short or stretches its "
                 "last phase. With 0, the timeline decides.");
}

Ticks Config::EndTick() const {
  Ticks end = 0;
  for (const PhaseConfig& phase : timeline) end += phase.ticks;
  return ticks > 0 ? ticks : end;
}

SessionSpec Config::Session(std::string name) const {
  SessionSpec spec{std::move(name), body, seed, replicas};
  Ticks start = 0;
  for (const PhaseConfig& phase : timeline) {
    spec.timeline.push_back({start, BeginPhase{phase.name}});
    for (const Event& event : phase.events) spec.timeline.push_back({start, event});
    start += phase.ticks;
  }
  return spec;
}

void Config::FreezeAt(std::string_view phase) {
  PhaseConfig* first = FindNamed(timeline, phase);
  if (first == nullptr)
    throw UserError(Refusal::kNotFound, "--freeze: {}",
                    UnknownName("phase", phase, NamesOf(timeline)));
  for (PhaseConfig& later : std::span(timeline).subspan(first - timeline.data())) {
    for (Event& event : later.events) {
      if (auto* tune = std::get_if<TuneAgent>(&event)) tune->settings.erase("frozen");
    }
  }
  first->events.emplace_back(TuneAgent{{{"frozen", "true"}}});
}

void CheckConfigVersion(const ConfigNode& root) {
  if (const ConfigNode* version = root.Find("version")) {
    const std::string& text = version->AsText();
    if (version->Locating([&] { return ParseInteger(text); }) > Config::kVersion) {
      version->Fail(
          fmt::format("the config has version {}, and this program reads up to {}; upgrade it",
                      text, Config::kVersion));
    }
  }
}

Config ReadConfig(const ConfigNode& root, const ListOffers& offers,
                  std::shared_ptr<GymnasiumBodies> gymnasium) {
  if (root.kind == ConfigNode::Kind::kEmpty)
    root.Fail("the config is empty; it needs a body and a timeline");
  CheckConfigVersion(root);
  if (const ConfigNode* experiment = root.Find("experiment"))
    experiment->Fail("this is one of the thesis's experiments; run it with 'spikeloop reproduce'");
  // `anchors` is a place for YAML anchors, and is not read.
  auto config = root.Read<Config>({"body", "agent", "timeline", "anchors"});
  const ConfigNode& body = root.Get("body");
  if (gymnasium) config.gymnasium = std::move(gymnasium);
  config.body = ReadBody(body, config, offers);
  if (const ConfigNode* agent = root.Find("agent")) {
    config.agent = ReadAgentSettings(*agent);
    agent->Locating([&] {
      AgentLoop::CheckSize(config.agent, config.replicas);
      CheckFit(config.agent, config.body);
      config.agent.network.CheckSensors(DescribeBody(config.body).wiring.sensors);
    });
  }
  Simulation rehearsal = body.Locating([&] { return Simulation(config.Session("")); });
  const ConfigNode& timeline = root.Get("timeline");
  ReadTimeline(timeline, offers, rehearsal, config);
  timeline.Locating([&] { CheckTimelineSize(config.Session("")); });
  return config;
}

ConfigNode ToConfig(const Config& config) {
  ConfigNode root = ConfigNode::Of(config);
  root.Add("body", ToConfig(config.body, config));
  root.Add("agent", ToConfig(config.agent));
  ConfigNode& timeline = root.Add("timeline", ConfigNode::List());
  for (const PhaseConfig& phase : config.timeline) {
    ConfigNode& events = timeline.Add(ConfigNode::Of(phase)).Add("events", ConfigNode::List());
    for (const Event& event : phase.events) events.Add(ToConfig(event, config));
  }
  return root;
}

}  // namespace spikeloop
