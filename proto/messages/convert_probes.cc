#include "spikeloop/proto/messages/convert_probes.h"

#include "spikeloop/core/text/text.h"
#include "spikeloop/proto/messages/convert.h"
#include "spikeloop/proto/messages/convert_errors.h"
#include "spikeloop/proto/messages/convert_spikes.h"

namespace spikeloop::wire {
namespace {

void WriteOutline(const NetworkOutline& from, v1::NetworkOutline* to) {
  for (const OutlineNode& node : from.nodes) {
    v1::OutlineNode* message = to->add_nodes();
    message->set_name(Utf8(node.name));
    message->set_summary(Utf8(node.summary));
    WriteAll(node.ports, message->mutable_ports());
    message->set_has_potential(node.has_potential);
  }
  for (const OutlineLink& link : from.links) {
    v1::OutlineLink* message = to->add_links();
    message->set_source(Utf8(link.source));
    message->set_target(Utf8(link.target));
    message->set_label(Utf8(link.label));
  }
}

NetworkOutline ReadOutline(const v1::NetworkOutline& from) {
  NetworkOutline to;
  for (const v1::OutlineNode& node : from.nodes())
    to.nodes.push_back({node.name(), node.summary(), ReadAll(node.ports()), node.has_potential()});
  for (const v1::OutlineLink& link : from.links())
    to.links.push_back({link.source(), link.target(), link.label()});
  return to;
}

void WriteDescription(const AgentDescription& from, v1::AgentDescription* to) {
  Write(from.settings, to->mutable_settings());
  for (const SettingGroup& group : from.groups) {
    v1::SettingGroup* message = to->add_groups();
    message->set_path(group.path);
    message->set_kind(group.kind);
    message->set_summary(group.summary);
    message->set_has_input(group.has_input);
    WriteAll(group.specs, message->mutable_specs());
  }
  to->set_config(Utf8(from.config));
  for (const RuleDescription& rule : from.rules) {
    v1::RuleDescription* message = to->add_rules();
    message->set_name(rule.name);
    message->set_summary(Utf8(rule.summary));
    message->mutable_sections()->Assign(rule.sections.begin(), rule.sections.end());
    message->mutable_inputs()->Assign(rule.inputs.begin(), rule.inputs.end());
    message->mutable_required_inputs()->Assign(rule.required_inputs.begin(),
                                               rule.required_inputs.end());
    message->set_own_network(rule.own_network);
  }
  if (!from.outline.nodes.empty()) WriteOutline(from.outline, to->mutable_outline());
}

AgentDescription ReadDescription(const v1::AgentDescription& from) {
  AgentDescription to{.settings = Read(from.settings()),
                      .config = from.config(),
                      .outline = ReadOutline(from.outline())};
  for (const v1::SettingGroup& group : from.groups()) {
    to.groups.push_back(
        {group.path(), ReadAll(group.specs()), group.kind(), group.summary(), group.has_input()});
  }
  for (const v1::RuleDescription& rule : from.rules()) {
    to.rules.push_back({rule.name(),
                        rule.summary(),
                        {rule.sections().begin(), rule.sections().end()},
                        {rule.inputs().begin(), rule.inputs().end()},
                        {rule.required_inputs().begin(), rule.required_inputs().end()},
                        rule.own_network()});
  }
  return to;
}

void WriteReport(const AgentReport& from, v1::AgentReport* to) {
  if (from.description) WriteDescription(*from.description, to->mutable_description());
  to->set_tick(from.tick);
  to->set_ticks(from.ticks);
  for (const NamedSpikes& named : from.spikes) {
    v1::NamedSpikes* message = to->add_spikes();
    message->set_name(named.name);
    message->set_channels(named.channels);
    WriteActions({&named.spikes, 1}, message->mutable_spikes());
  }
  to->mutable_potential()->Assign(from.potential.begin(), from.potential.end());
  to->mutable_probability()->Assign(from.probability.begin(), from.probability.end());
  if (from.weights) Write(*from.weights, to->mutable_weights());
}

AgentReport ReadReport(const v1::AgentReport& from) {
  AgentReport to{.tick = from.tick(),
                 .ticks = from.ticks(),
                 .potential = {from.potential().begin(), from.potential().end()},
                 .probability = {from.probability().begin(), from.probability().end()}};
  if (from.has_description()) to.description = ReadDescription(from.description());
  for (const v1::NamedSpikes& message : from.spikes()) {
    NamedSpikes& named = to.spikes.emplace_back(NamedSpikes{message.name(), message.channels()});
    ReadActions(message.spikes(), {&named.spikes, 1});
  }
  if (from.has_weights()) to.weights = Read(from.weights());
  return to;
}

}  // namespace

void Write(const ProbeRequest& from, v1::ProbeRequest* to) {
  to->set_session(Utf8(from.session));
  to->set_replica(from.replica);
  to->set_ticks(from.ticks);
  if (!from.agent) return;
  v1::AgentQuery* query = to->mutable_agent();
  query->set_description(from.agent->description);
  query->set_spikes(from.agent->spikes);
  query->set_layer(Utf8(from.agent->layer));
  query->set_neuron(from.agent->neuron);
  if (from.agent->link) query->set_link(*from.agent->link);
  query->set_first_row(from.agent->first_row);
}

ProbeRequest Read(const v1::ProbeRequest& from) {
  ProbeRequest to{from.session(), from.replica(), from.ticks()};
  if (!from.has_agent()) return to;
  const v1::AgentQuery& query = from.agent();
  to.agent = {query.description(),
              query.spikes(),
              query.layer(),
              query.neuron(),
              query.has_link() ? std::optional(query.link()) : std::nullopt,
              query.first_row()};
  return to;
}

void Write(const ProbeReply& from, v1::ProbeReply* to) {
  Write(from.view, to->mutable_view());
  WriteRaster(from.raster, to->mutable_raster());
  if (from.agent) WriteReport(*from.agent, to->mutable_agent());
  if (from.agent_error) WriteError(*from.agent_error, to->mutable_agent_error());
}

ProbeReply Read(const v1::ProbeReply& from) {
  ProbeReply to{Read(from.view()), ReadRaster(from.raster())};
  if (from.has_agent()) to.agent = ReadReport(from.agent());
  if (from.has_agent_error()) to.agent_error = ReadError(from.agent_error());
  return to;
}

void Write(const AgentRequest& from, v1::AgentRequest* to) {
  std::visit(
      Overloaded{[](std::monostate) {},
                 [&](const ProbeRequest& probe) { Write(probe, to->mutable_probe()); },
                 [&](const EditAgent& edit) { Write(edit, to->mutable_edit()); },
                 [&](const RunFork& fork) { to->mutable_run_fork()->set_name(fork.session); }},
      from);
}

AgentRequest Read(const v1::AgentRequest& from) {
  if (from.has_probe()) return Read(from.probe());
  if (from.has_edit()) return Read(from.edit());
  if (from.has_run_fork()) return RunFork{from.run_fork().name()};
  return {};
}

void Write(const AgentResponse& from, v1::AgentResponse* to) {
  if (from.refusal) WriteError(*from.refusal, to->mutable_error());
  WriteReport(from.report, to->mutable_report());
}

AgentResponse Read(const v1::AgentResponse& from) {
  if (from.has_error()) return {ReadError(from.error())};
  return {.report = ReadReport(from.report())};
}

}  // namespace spikeloop::wire
