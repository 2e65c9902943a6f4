#include "spikeloop/engine/controller.h"

#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "spikeloop/agents/rules/registry.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/digest.h"
#include "spikeloop/engine/arrays.h"
#include "spikeloop/proto/messages/convert.h"

namespace spikeloop::engine {
namespace {

constexpr std::size_t kMostFindings = 100'000;

std::uint64_t DigestOf(const Observation& observation) {
  Digest digest;
  for (const Frame& frame : observation.replicas) digest.Add(frame);
  return digest.value;
}

std::int64_t CountIn(nb::handle frame, const char* name, std::int64_t most) {
  const nb::object given = frame.attr(name);
  std::int64_t value = -1;
  if (!nb::try_cast(given, value) || value < 0 || value > most) {
    throw UserError("the frame's '{}' must be an integer from 0 to {}, not {}", name, most,
                    nb::repr(given).c_str());
  }
  return value;
}

/// Reads an object of the Python class `Observation`, and checks it against the body.
Observation ReadFrame(nb::handle frame, const Controller& controller) {
  if (!controller.body) throw UserError("the frame has no body");
  Observation observation{.frame = CountIn(frame, "frame", limits::kTicks),
                          .tick = CountIn(frame, "tick", limits::kTicks),
                          .epoch = static_cast<int>(CountIn(frame, "epoch", 1 << 30)),
                          .body = controller.body,
                          .agent_settings = controller.agent_settings};
  Table terminated;
  Table truncated;
  terminated.Read(frame.attr("terminated"), "the frame's 'terminated'", 1);
  truncated.Read(frame.attr("truncated"), "the frame's 'truncated'", 1);
  const std::size_t replicas = terminated.values.size();
  if (replicas == 0 || replicas > limits::kReplicas || truncated.values.size() != replicas) {
    throw UserError(
        "the frame's 'terminated' and 'truncated' have the shapes ({},) and ({},), and need one "
        "value for each of 1 to {} replicas",
        replicas, truncated.values.size(), limits::kReplicas);
  }
  observation.replicas.resize(replicas);
  std::vector<Spikes*> lists(replicas);
  constexpr std::array kAttributes = {"sensors", "stimulation", "rewards", "punishments"};
  for (Line line : kFrameLines) {
    for (std::size_t k = 0; k < replicas; ++k) lists[k] = &observation.replicas[k][line];
    ReadColumns(frame.attr(kAttributes[static_cast<int>(line)]), line, lists);
    for (Spikes* list : lists) SortByTick(*list);
  }
  for (std::size_t k = 0; k < replicas; ++k) {
    Frame& each = observation.replicas[k];
    if (truncated.values[k] != 0) each.end = EpisodeEnd::kTruncated;
    if (terminated.values[k] != 0) each.end = EpisodeEnd::kTerminated;
    CheckFrame(each, ChannelCount(observation.body->wiring.sensors), observation.body->frame_ticks);
  }
  return observation;
}

nb::object ColumnsOfAll(const std::vector<Spikes>& replicas) {
  std::vector<const Spikes*> lists;
  lists.reserve(replicas.size());
  for (const Spikes& spikes : replicas) lists.push_back(&spikes);
  return ColumnsOf(lists);
}

void Follow(Controller& controller, const nb::bytes& description, Settings agent_settings) {
  BodyDescription body = wire::Read(Parse<v1::BodyDescription>(ViewOf(description)));
  CheckPorts(body.wiring.sensors);
  CheckPorts(body.wiring.actuators);
  if (body.frame_ticks < 1 || body.frame_ticks > limits::kFrameTicks)
    throw UserError("a frame has 1 to {} ticks, not {}", limits::kFrameTicks, body.frame_ticks);
  controller.body = std::make_shared<const BodyDescription>(std::move(body));
  controller.agent_settings = std::make_shared<const Settings>(std::move(agent_settings));
}

nb::object Act(Controller& controller, nb::handle frame) {
  return ColumnsOfAll(controller.Act(ReadFrame(frame, controller)));
}

nb::dict Fired(Controller& controller) {
  Ports nodes;
  std::vector<std::vector<Spikes>> fired;
  controller.Use([&](const AgentLoop& loop) {
    nodes = loop.settings().AllNodes();
    fired.resize(nodes.size());
    for (const Agent& agent : loop.agents()) {
      for (std::size_t n = 0; n < nodes.size(); ++n)
        fired[n].push_back(n < agent.fired().size() ? agent.fired()[n] : Spikes());
    }
  });
  nb::dict columns;
  for (std::size_t n = 0; n < nodes.size(); ++n)
    columns[nodes[n].name.c_str()] = ColumnsOfAll(fired[n]);
  return columns;
}

/// An agent gets its weights from the sensors only when it meets a body.
Agent& ConnectedAgent(AgentLoop& loop, int replica) {
  if (loop.frame() < 0) {
    throw UserError(Refusal::kWrongState,
                    "the controller has no weights until it has acted on a frame");
  }
  return loop.AgentOf(replica);
}

nb::object Weights(Controller& controller, int link, int replica) {
  const LinkWeights weights = controller.Use([&](AgentLoop& loop) {
    return ConnectedAgent(loop, replica).WeightsOf(link, 0, std::numeric_limits<int>::max());
  });
  const auto side = [](int size) { return static_cast<std::size_t>(size); };
  const NewArray<float> array({side(weights.rows), side(weights.kernels), side(weights.neurons)});
  if (array.values.size() != weights.values.size())
    throw SystemError("the rule gave {} weights for a link of another shape",
                      weights.values.size());
  std::ranges::copy(weights.values, array.values.begin());
  return array.array;
}

void SetWeights(Controller& controller, int link, nb::handle values, std::optional<int> replica) {
  Table table;
  table.Read(values, "the weights", 3);
  const EditAgent edit{
      .weights = LinkWeights{.link = link, .values = {table.values.begin(), table.values.end()}},
      .replica = replica};
  controller.Use([&](AgentLoop& loop) {
    ConnectedAgent(loop, 0);
    loop.Edit(edit, controller.seed());
  });
}

using Names = std::tuple<std::string, std::string, std::string>;

std::vector<Names> Links(Controller& controller) {
  return controller.Use([](AgentLoop& loop) {
    std::vector<Names> links;
    if (FindRuleType(loop.settings().rule.text).own_layers) {
      for (const OutlineLink& link : ConnectedAgent(loop, 0).Outline().links)
        links.emplace_back(link.source, link.target, link.label);
    } else {
      for (const LinkSettings& link : loop.settings().network.AllLinks())
        links.emplace_back(link.from, link.to, ValuesOf(link).at("input"));
    }
    return links;
  });
}

auto Findings(Controller& controller, std::int64_t first) {
  return controller.Use([&](AgentLoop& /*loop*/) {
    const auto& kept = controller.findings();
    std::vector<std::tuple<Ticks, Ticks, std::string, std::string, std::string, int>> rows;
    const std::int64_t wanted = controller.finding_count() - std::max<std::int64_t>(first, 0);
    for (auto each = kept.end() - std::clamp<std::int64_t>(wanted, 0, std::ssize(kept));
         each != kept.end(); ++each) {
      const AgentFinding& found = each->finding;
      rows.emplace_back(found.tick, found.noticed_tick, found.kind, found.target, found.response,
                        each->replica);
    }
    return std::tuple(controller.finding_count(), rows);
  });
}

/// Makes a method from a function of the loop.
template <class Read>
auto OfLoop(Read read) {
  return [read](Controller& controller) { return controller.Use(read); };
}

void SetOrigin(ConfigNode& node, const std::string& origin) {
  node.origin = origin;
  for (ConfigNode& child : node.children) SetOrigin(child, origin);
}

}  // namespace

ConfigNode ParseDict(std::string_view json, const std::string& name) {
  ConfigNode root = ParseYaml(json, name);
  SetOrigin(root, name);
  return root;
}

Controller::Controller(AgentLoop loop, std::uint64_t seed) : loop_(std::move(loop)), seed_(seed) {
  loop_.set_finding_listener([this](const ReplicaFinding& finding) {
    if (findings_.size() == kMostFindings) findings_.pop_front();
    findings_.push_back(finding);
    ++finding_count_;
  });
}

std::vector<Spikes> Controller::Act(const Observation& observation) {
  return Use([&](AgentLoop& loop) {
    Expect(observation);
    const std::span<const Spikes> actions = loop.Act(observation);
    Remember(observation);
    return std::vector(actions.begin(), actions.end());
  });
}

// The loop knows a repeated frame by its number, which a frame of another session may share.
void Controller::Expect(const Observation& observation) {
  if (observation.frame == loop_.frame() && observation.replicas.size() == loop_.agents().size() &&
      last_digest_ && *last_digest_ != DigestOf(observation)) {
    loop_.NoteGap();
  }
}

void Controller::Remember(const Observation& observation) { last_digest_ = DigestOf(observation); }

void BindController(nb::module_& module) {
  nb::class_<Controller>(module, "Controller")
      .def_static("make",
                  [](const std::string& settings, std::uint64_t seed, int replicas) {
                    const WithoutGil unlocked;
                    const ConfigNode root = ParseDict(settings, "the controller's settings");
                    return std::make_unique<Controller>(
                        AgentLoop(ReadAgentSettings(root), seed, replicas), seed);
                  })
      .def_static("restore",
                  [](const nb::bytes& state) {
                    const std::string_view bytes = ViewOf(state);
                    const WithoutGil unlocked;
                    return std::make_unique<Controller>(AgentLoop::Restore(bytes), 0);
                  })
      .def("save",
           [](Controller& controller) {
             return BytesOf(controller.Use([](AgentLoop& loop) { return loop.Save(); }));
           })
      .def("follow", Follow)
      .def("act", Act)
      .def("control",
           [](Controller& controller, const Settings& changes) {
             controller.Use([&](AgentLoop& loop) { loop.Control(changes); });
           })
      .def("fired", Fired)
      .def("weights", Weights)
      .def("set_weights", SetWeights, nb::arg(), nb::arg(), nb::arg().none())
      .def("links", Links)
      .def("findings", Findings)
      .def("surprisal", OfLoop([](const AgentLoop& loop) {
             std::vector<std::optional<float>> values;
             for (const Agent& agent : loop.agents()) values.push_back(agent.surprisal());
             return values;
           }))
      .def("settings", OfLoop([](const AgentLoop& loop) { return FlatSettings(loop.settings()); }))
      .def("replicas", OfLoop([](const AgentLoop& loop) { return loop.agents().size(); }));
}

}  // namespace spikeloop::engine
