"""A client for a Spikeloop server, which runs environments that exchange spikes with an agent.

An environment is called a body, and a running simulation of one is a session. Begin with a
`Client`, which creates sessions. `Session.attach` returns the `SessionLink` through which your
agent steps a session. Time is counted in ticks, and one step of a body is a frame of several ticks.
docs/concepts/terms.md defines the other terms.

With the package spikeloop-engine, all of this also works inside this process: `Client("embedded")`
needs no server, `Controller` is Spikeloop's own agent, and `run` and `learn` train one.
"""

from spikeloop._engine import load_plugin
from spikeloop.agent import Agent
from spikeloop.bodies import (
    BodyDescription,
    Catalog,
    FaultKind,
    MetricSpec,
    Port,
    Settings,
    SettingSpec,
    Shape,
)
from spikeloop.checkpoint import Checkpoint
from spikeloop.client import Client
from spikeloop.controller import Controller
from spikeloop.drawing import draw
from spikeloop.errors import (
    AlreadyExistsError,
    AuthenticationError,
    BodySwappedError,
    FileFormatError,
    InvalidArgumentError,
    LimitError,
    NotFoundError,
    ServerError,
    SpikeloopError,
    StepTimeoutError,
    UnavailableError,
    UserError,
    WrongStateError,
)
from spikeloop.events import AppliedEvent, BeginPhase, ClearFaults, Edit, Event, Fault, Swap, Tune
from spikeloop.lab import Lab
from spikeloop.link import Link, SessionLink
from spikeloop.local_server import LocalServer
from spikeloop.observation import Observation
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
from spikeloop.recorder import Recorder
from spikeloop.recording import Epoch, Recording
from spikeloop.session import Session
from spikeloop.spikes import Spikes
from spikeloop.status import Finding, History, HostStatus, Phase, SessionInfo, View
from spikeloop.training import LearnResult, Result, RunResult, learn, run

__all__ = [
    "Activity",
    "Agent",
    "AgentDescription",
    "AlreadyExistsError",
    "AppliedEvent",
    "AuthenticationError",
    "BeginPhase",
    "BodyDescription",
    "BodySwappedError",
    "Catalog",
    "Checkpoint",
    "ClearFaults",
    "Client",
    "Controller",
    "Epoch",
    "Edit",
    "Event",
    "Fault",
    "FaultKind",
    "FileFormatError",
    "Finding",
    "History",
    "HostStatus",
    "InvalidArgumentError",
    "Lab",
    "LearnResult",
    "LimitError",
    "Link",
    "LocalServer",
    "MetricSpec",
    "NotFoundError",
    "Observation",
    "Phase",
    "Port",
    "NetworkOutline",
    "OutlineLink",
    "OutlineNode",
    "Probe",
    "Raster",
    "RuleDescription",
    "Recorder",
    "Recording",
    "Result",
    "RunResult",
    "ServerError",
    "Session",
    "SessionInfo",
    "SessionLink",
    "SettingGroup",
    "SettingSpec",
    "Settings",
    "Shape",
    "SpikeloopError",
    "Spikes",
    "StepTimeoutError",
    "Swap",
    "Tune",
    "UnavailableError",
    "UserError",
    "View",
    "WrongStateError",
    "draw",
    "learn",
    "load_plugin",
    "run",
]
