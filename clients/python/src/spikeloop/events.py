"""Changes to a session. Each takes effect between two frames, at once or from a timeline."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Generic, TypeVar

from spikeloop.bodies import Settings


@dataclass(frozen=True)
class Swap:
    """Replaces the body, ends all faults, and raises the epoch."""

    body: str
    settings: Settings = field(default_factory=dict)
    _: KW_ONLY
    seed: int | None = None
    """If given, the body starts as it would in a new session with this seed."""


@dataclass(frozen=True)
class Fault:
    """A fault, or the event that adds it."""

    kind: str
    target: str
    settings: Settings = field(default_factory=dict)
    _: KW_ONLY
    id: str | None = None
    """A name to clear it by. If there is none, the server gives it one."""
    replica: int | None = None
    """By default it strikes every replica."""


@dataclass(frozen=True)
class ClearFaults:
    """Clears one fault, or all."""

    id: str | None = None


@dataclass(frozen=True)
class BeginPhase:
    """Opens a named stretch of the history."""

    name: str


@dataclass(frozen=True)
class Tune:
    """Settings for the agent, which the server passes on unread, merged with earlier ones."""

    settings: Settings


@dataclass(frozen=True)
class Edit:
    """Changes the attached agent's settings, by their paths. It cannot be in a timeline."""

    settings: Settings
    _: KW_ONLY
    weights_of: int | None = None
    """Only in a history or a recording: the link whose weights it has set."""


Event = Swap | Fault | ClearFaults | BeginPhase | Tune | Edit
_Event_co = TypeVar("_Event_co", bound=Event, covariant=True)


@dataclass(frozen=True)
class AppliedEvent(Generic[_Event_co]):
    event: _Event_co
    """With a fault's id and the default settings filled in."""
    frame: int
    """The first frame that it affects."""
    tick: int
    epoch: int
    error: str | None = None
    """Only in a history: why a scheduled event no longer fitted the session, and was skipped."""
