// How an AgentLoop answers probes and edits.
#include <algorithm>

#include "spikeloop/client/agent/agent_loop.h"
#include "spikeloop/client/agent/agent_scope.h"
#include "spikeloop/core/config/yaml.h"
#include "spikeloop/core/session/gymnasium_task.h"
#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

constexpr Ticks kShortestExport = 10'000'000;

ConfigNode ExportBody(const BodyDescription& body) {
  ConfigNode node = ConfigNode::Map();
  node.Add("kind", ConfigNode::Scalar(body.kind));
  for (const auto& [kind, start] : {std::pair(gymnasium::kKind, gymnasium::kSummaryStart),
                                    {gymnasium::kMujocoKind, gymnasium::kMujocoSummaryStart}}) {
    if (!body.hosted || !body.summary.starts_with(start)) continue;
    try {
      const ConfigNode task = ParseYaml(body.summary.substr(start.size()), "");
      for (const ConfigNode& child : task.AsMap()) node.Add(child.name, child);
      node.children.front().text = kind;
      if (kind == gymnasium::kMujocoKind) node.AddChanged(body.specs, body.settings);
      return node;
    } catch (const UserError&) {  // Another host has happened to begin its summary so.
    }
  }
  for (const ConfigNode& child : ConfigNode::Map(body.specs, body.settings).children)
    node.Add(child.name, child);
  return node;
}

std::string ExportConfig(const AgentSettings& settings, const SessionLink& link) {
  const Observation& observation = link.observation();
  const auto scalar = [](auto number) { return ConfigNode::Scalar(std::to_string(number)); };
  ConfigNode root = ConfigNode::Map();
  root.Add("version", scalar(1));
  root.Add("seed", scalar(link.info().seed));
  root.Add("body", ExportBody(*observation.body));
  root.Add("agent", ToConfig(settings));
  ConfigNode& phase = root.Add("timeline", ConfigNode::List()).Add(ConfigNode::Map());
  phase.Add("phase", ConfigNode::Scalar("learning"));
  phase.Add("ticks", scalar(kShortestExport));
  return FormatYaml(root);
}

AgentDescription Describe(const AgentSettings& settings, const SessionLink& link) {
  AgentDescription description{.groups = AgentSettingGroups(),
                               .config = ExportConfig(settings, link),
                               .rules = DescribeRules()};
  // Clients expect a value for every setting that is declared, also of the rules that are not in
  // use.
  AgentSettings complete = settings;
  for (const RuleDescription& rule : description.rules) complete.sections.try_emplace(rule.name);
  description.settings = FlatSettings(complete);
  return description;
}

}  // namespace

AgentResponse AgentLoop::Serve(const SessionLink& link) {
  AgentResponse response;
  try {
    std::visit(Overloaded{[&](const ProbeRequest& probe) { response.report = Probe(probe, link); },
                          [&](const EditAgent& edit) { Edit(edit, link.info().seed); },
                          [&](const RunFork& fork) {
                            if (!run_fork_)
                              throw UserError(Refusal::kWrongState, "it runs no forks");
                            run_fork_(fork.session);
                          },
                          [](std::monostate) { throw UserError("it is older than this request"); }},
               link.request());
  } catch (const UserError& error) {
    response.refusal = error;
  } catch (const std::bad_alloc&) {
    response.refusal = UserError(Refusal::kOverLimit, "it has too little memory for that");
  }
  return response;
}

Agent& AgentLoop::AgentOf(int replica) {
  if (replica < 0 || replica >= std::ssize(agents_)) {
    throw UserError(Refusal::kNotFound, "there is no replica {}; they are 0 to {}", replica,
                    agents_.size() - 1);
  }
  return agents_[replica];
}

AgentReport AgentLoop::Probe(const ProbeRequest& probe, const SessionLink& link) {
  const AgentQuery query = probe.agent.value_or(AgentQuery());
  Agent& agent = AgentOf(probe.replica);
  AgentReport report;
  if (query.description) {
    report.description = Describe(settings_, link);
    report.description->outline = agent.Outline();
  }
  if (query.link)
    report.weights = agent.WeightsOf(*query.link, query.first_row, limits::kProbedWeights);
  if (query.spikes || !query.layer.empty()) {
    if (scope_ && scope_->replica() != probe.replica) scope_.reset();
    if (!scope_) scope_ = std::make_unique<AgentScope>(agent, probe.replica, link.observation());
    scope_->Report(query, std::clamp(probe.ticks, 0, limits::kRasterTicks), report);
  }
  return report;
}

void AgentLoop::Edit(const EditAgent& edit, std::uint64_t seed) {
  if (edit.replica) AgentOf(*edit.replica);
  const AgentSettings settings = EditSettings(settings_, edit.settings);
  const bool rebuild = FirstDifference(ToConfig(settings_), ToConfig(settings)).has_value();
  std::vector<Agent> rebuilt;
  if (rebuild) {
    CheckSize(settings, static_cast<int>(agents_.size()));
    if (settings.network.AllLinks() != settings_.network.AllLinks())
      settings.network.CheckSensors(wiring_.sensors);
    for (std::size_t k = 0; k < agents_.size(); ++k) {
      rebuilt.emplace_back(settings, Random(seed + k).Derive("edit", frame_).Next());
      rebuilt.back().Inherit(agents_[k], wiring_);
    }
  }
  // All replicas have one shape, so only the first can refuse the weights.
  for (int k = 0; edit.weights && k < std::ssize(agents_); ++k) {
    if (edit.replica.value_or(k) == k) (rebuild ? rebuilt : agents_)[k].SetWeights(*edit.weights);
  }
  if (!rebuild) return;
  scope_.reset();
  agents_ = std::move(rebuilt);
  settings_ = settings;
  edited_ = true;
  controls_.reset();  // The new agents get the session's controls before the next frame.
}

}  // namespace spikeloop
