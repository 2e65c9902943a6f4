"""Between the protocol's messages and the package's own types, apart from spikes."""

from collections.abc import Iterable
from typing import get_args

import numpy as np

from spikeloop._base import checks
from spikeloop._convert.notes import read_finding
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.bodies import (
    BodyDescription,
    Catalog,
    FaultKind,
    MetricSpec,
    Port,
    Settings,
    SettingSpec,
    SettingType,
    Shape,
)
from spikeloop.errors import InvalidArgumentError
from spikeloop.events import AppliedEvent, BeginPhase, ClearFaults, Edit, Event, Fault, Swap, Tune
from spikeloop.status import HostStatus, Phase, SessionInfo

_SETTING_TYPES: dict[int, SettingType] = {
    getattr(pb.SettingSpec, f"TYPE_{name.upper()}"): name for name in get_args(SettingType)
}


def read_setting_specs(messages: Iterable[pb.SettingSpec]) -> tuple[SettingSpec, ...]:
    return tuple(
        SettingSpec(
            name=spec.name,
            type=_SETTING_TYPES.get(spec.type, "text"),
            default=spec.default_value,
            unit=spec.unit,
            min=spec.min,
            max=spec.max,
            choices=tuple(spec.choices),
            help=spec.help,
            live=spec.live,
        )
        for spec in messages
    )


def write_setting_spec(spec: SettingSpec) -> pb.SettingSpec:
    return pb.SettingSpec(
        name=spec.name,
        type=f"TYPE_{spec.type.upper()}",
        default_value=spec.default,
        unit=spec.unit,
        min=spec.min,
        max=spec.max,
        choices=spec.choices,
        help=spec.help,
        live=spec.live,
    )


def _read_port(port: pb.Port) -> Port:
    return Port(port.name, port.size, port.exclusive, port.graded)


def _write_port(port: Port) -> pb.Port:
    return pb.Port(
        name=port.name, size=port.size, exclusive=bool(port.exclusive), graded=bool(port.graded)
    )


def read_body(body: pb.BodyDescription) -> BodyDescription:
    return BodyDescription(
        kind=body.kind,
        sensors=tuple(map(_read_port, body.sensors)),
        actuators=tuple(map(_read_port, body.actuators)),
        frame_ticks=body.frame_ticks,
        tick_seconds=body.tick_seconds,
        summary=body.summary,
        metrics=tuple(MetricSpec(m.name, m.unit, m.help) for m in body.metrics),
        specs=read_setting_specs(body.specs),
        settings=dict(sorted(body.settings.items())),
        hosted=body.hosted,
        punishment_cost=body.punishment_cost if body.HasField("punishment_cost") else None,
    )


def write_body(body: BodyDescription) -> pb.BodyDescription:
    cost = body.punishment_cost
    return pb.BodyDescription(
        kind=body.kind,
        sensors=map(_write_port, body.sensors),
        actuators=map(_write_port, body.actuators),
        frame_ticks=body.frame_ticks,
        tick_seconds=body.tick_seconds,
        summary=body.summary,
        metrics=[pb.MetricSpec(name=m.name, unit=m.unit, help=m.help) for m in body.metrics],
        specs=[write_setting_spec(spec) for spec in body.specs],
        settings=body.settings,
        hosted=body.hosted,
        punishment_cost=None if cost is None else checks.number("punishment_cost", cost),
    )


def write_body_spec(kind: str, settings: Settings | None) -> pb.BodySpec:
    return pb.BodySpec(kind=checks.text("the body", kind), settings=checks.settings(settings))


def read_catalog(catalog: pb.Catalog) -> Catalog:
    return Catalog(
        {body.kind: read_body(body) for body in catalog.bodies},
        {
            kind.name: FaultKind(kind.name, kind.summary, read_setting_specs(kind.specs))
            for kind in catalog.fault_kinds
        },
        read_setting_specs(catalog.common_fault_specs),
    )


def read_shapes(shapes: Iterable[pb.Shape]) -> tuple[Shape, ...]:
    """Leaves out kinds that are newer than this package."""
    return tuple(
        Shape(
            "ellipse" if shape.kind == pb.Shape.KIND_ELLIPSE else "rectangle",
            shape.x,
            shape.y,
            shape.width,
            shape.height,
            shape.angle,
            shape.color,
            tuple(shape.targets),
        )
        for shape in shapes
        if shape.kind in (pb.Shape.KIND_RECTANGLE, pb.Shape.KIND_ELLIPSE)
    )


def write_shape(shape: Shape) -> pb.Shape:
    return pb.Shape(
        kind=f"KIND_{shape.kind.upper()}",
        x=shape.x,
        y=shape.y,
        width=shape.width,
        height=shape.height,
        angle=shape.angle,
        color=shape.color,
        targets=shape.targets,
    )


def _read_fault(fault: pb.FaultSpec) -> Fault:
    replica = fault.replica if fault.HasField("replica") else None
    settings = dict(sorted(fault.settings.items()))
    return Fault(fault.kind, fault.target, settings, id=fault.id, replica=replica)


def _read_event(event: pb.Event) -> Event | None:
    match event.WhichOneof("event"):
        case "swap_body":
            swap = event.swap_body
            seed = swap.seed if swap.HasField("seed") else None
            return Swap(swap.body.kind, dict(sorted(swap.body.settings.items())), seed=seed)
        case "add_fault":
            return _read_fault(event.add_fault)
        case "clear_faults":
            return ClearFaults(event.clear_faults.id or None)
        case "begin_phase":
            return BeginPhase(event.begin_phase.name)
        case "tune_agent":
            return Tune(dict(event.tune_agent.settings))
        case "edit_agent":
            edit = event.edit_agent
            link = edit.weights.link if edit.HasField("weights") else None
            return Edit(dict(edit.settings), weights_of=link)
    return None


def write_event(event: Event) -> pb.Event:
    match event:
        case Swap():
            body = write_body_spec(event.body, event.settings)
            return pb.Event(swap_body=pb.SwapBody(body=body, seed=checks.seed(event.seed)))
        case Fault():
            replica = event.replica
            fault = pb.FaultSpec(
                kind=checks.text("the fault's kind", event.kind),
                target=checks.text("the fault's target", event.target),
                settings=checks.settings(event.settings),
                id=_fault_id(event.id),
                replica=None if replica is None else checks.integer("the replica", replica),
            )
            return pb.Event(add_fault=fault)
        case ClearFaults():
            return pb.Event(clear_faults=pb.ClearFaults(id=_fault_id(event.id)))
        case BeginPhase():
            return pb.Event(begin_phase=pb.BeginPhase(name=checks.text("the phase", event.name)))
        case Tune():
            return pb.Event(tune_agent=pb.TuneAgent(settings=checks.settings(event.settings)))
        case Edit(weights_of=None):
            return pb.Event(edit_agent=pb.EditAgent(settings=checks.settings(event.settings)))
    raise InvalidArgumentError(
        f"an event is a Swap, Fault, ClearFaults, BeginPhase, Tune or Edit, not {event!r}"
    )


def write_scheduled_event(pair: tuple[int, Event]) -> pb.ScheduledEvent:
    match pair:
        case (tick, event):
            tick = checks.integer("an event's tick", tick, 0, checks.INT64_MAX)
            return pb.ScheduledEvent(tick=tick, event=write_event(event))
    raise InvalidArgumentError(f"a timeline is a list of (tick, event), and has {pair!r}")


def _fault_id(name: str | None) -> str:
    return "" if name is None else checks.text("the fault's id", name)


def read_applied_events(messages: Iterable[pb.AppliedEvent]) -> tuple[AppliedEvent[Event], ...]:
    """Leaves out kinds that are newer than this package."""
    return tuple(
        AppliedEvent(event, applied.frame, applied.tick, applied.epoch, applied.error or None)
        for applied in messages
        if (event := _read_event(applied.event)) is not None
    )


def read_session_info(info: pb.SessionInfo) -> SessionInfo:
    return SessionInfo(
        name=info.name,
        id=info.id,
        seed=info.seed,
        body=read_body(info.body),
        frames=info.frames,
        tick=info.tick,
        epoch=info.epoch,
        phase=info.phase,
        score=info.score if info.HasField("score") else None,
        faults=tuple(_read_fault(fault) for fault in info.faults),
        agent_settings=dict(info.agent_settings),
        paused=info.pace.paused,
        real_time=info.pace.real_time,
        attached=info.attached,
        has_saved_agent=info.has_saved_agent,
        missed_deadlines=info.missed_deadlines,
        overflowed_spikes=info.overflowed_spikes,
        digests=tuple(info.digests),
        host_status=HostStatus(info.host_status),
        agent_takes_requests=info.agent_takes_requests,
        finding_count=info.finding_count,
        recent_findings=tuple(map(read_finding, info.recent_findings)),
        surprisal=info.surprisal if info.HasField("surprisal") else None,
    )


def read_phase(phase: pb.Phase) -> Phase:
    samples = phase.samples
    reported = np.array([sample.surprisal.frames for sample in samples], np.int64)
    return Phase(
        name=phase.name,
        body=phase.body,
        metrics=tuple(phase.metrics),
        ticks=np.array([sample.tick for sample in samples], np.int64),
        rewards=np.array([sample.rewards for sample in samples], np.int64),
        punishments=np.array([sample.punishments for sample in samples], np.int64),
        sums=np.array([sample.sums[:] for sample in samples], np.float64),
        counts=np.array([sample.counts[:] for sample in samples], np.float64),
        surprisal_frames=reported,
        surprisal_mean=np.where(reported, [sample.surprisal.mean for sample in samples], np.nan),
        surprisal_peak=np.where(reported, [sample.surprisal.peak for sample in samples], np.nan),
    )
