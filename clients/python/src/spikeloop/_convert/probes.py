"""From the protocol's views and probes to the package's own types."""

import numpy as np

from spikeloop._convert import messages
from spikeloop._convert.spikes import read_observation, read_spikes
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.bodies import Port
from spikeloop.probe import (
    Activity,
    AgentDescription,
    NetworkOutline,
    OutlineLink,
    OutlineNode,
    Probe,
    Raster,
    RuleDescription,
    SettingGroup,
)
from spikeloop.status import View


def read_view(view: pb.View) -> View:
    return View(
        messages.read_session_info(view.session),
        read_observation(view.observation),
        read_spikes(view.actuators),
        messages.read_shapes(view.shapes),
    )


def read_probe(reply: pb.ProbeReply) -> Probe:
    raster, report = reply.raster, reply.agent
    lines = (raster.sensors, raster.stimulation, raster.rewards, raster.punishments)
    activity = Activity(
        report.tick,
        report.ticks,
        {named.name: read_spikes(named.spikes) for named in report.spikes},
        np.array(report.potential[:], np.float32),
        np.array(report.probability[:], np.float32),
    )
    return Probe(
        read_view(reply.view),
        Raster(
            raster.tick,
            raster.ticks,
            *map(read_spikes, (*lines, raster.actuators, raster.delivered)),
        ),
        activity if reply.HasField("agent") else None,
        reply.agent_error.message or None,
    )


def _read_outline(outline: pb.NetworkOutline) -> NetworkOutline:
    nodes = tuple(
        OutlineNode(
            node.name,
            node.summary,
            tuple(Port(port.name, port.size) for port in node.ports),
            node.has_potential,
        )
        for node in outline.nodes
    )
    links = tuple(OutlineLink(link.source, link.target, link.label) for link in outline.links)
    return NetworkOutline(nodes, links)


def read_description(description: pb.AgentDescription) -> AgentDescription:
    groups = tuple(
        SettingGroup(group.path, messages.read_setting_specs(group.specs), group.kind)
        for group in description.groups
    )
    rules = tuple(
        RuleDescription(
            rule.name,
            rule.summary,
            tuple(rule.sections),
            tuple(rule.inputs),
            tuple(rule.required_inputs),
            rule.own_network,
        )
        for rule in description.rules
    )
    settings = dict(sorted(description.settings.items()))
    own = any(rule.own_network and rule.name == settings.get("rule") for rule in rules)
    outline = _read_outline(description.outline) if own else None
    return AgentDescription(settings, groups, description.config, rules, outline)
