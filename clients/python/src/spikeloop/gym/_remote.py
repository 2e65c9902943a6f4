"""The session behind an environment, whether that has one replica or many."""

import contextlib
import copy
import os
import weakref
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from spikeloop._base import checks
from spikeloop._engine import native
from spikeloop._restart import Restarter, first_frame
from spikeloop._transport.address import DEFAULT_ADDRESS
from spikeloop._transport.embedded import EmbeddedConnection
from spikeloop.bodies import BodyDescription, Settings
from spikeloop.client import Client
from spikeloop.drawing import draw
from spikeloop.errors import (
    AlreadyExistsError,
    BodySwappedError,
    InvalidArgumentError,
    NotFoundError,
    UnavailableError,
)
from spikeloop.gym._coding import Coding, ObservationKind
from spikeloop.link import SessionLink
from spikeloop.observation import Observation
from spikeloop.session import Session

if TYPE_CHECKING:
    from spikeloop_engine._native import Lane

RENDER_MODES = ["rgb_array"]


class RemoteSession:
    """Makes its session only when it is needed: vector wrappers make an environment that they
    only ask for its spaces."""

    def __init__(
        self,
        replicas: int,
        render_mode: str | None,
        /,
        *,
        address: str | Client = DEFAULT_ADDRESS,
        body: str | None = None,
        settings: Settings | None = None,
        name: str | None = None,
        session: str | None = None,
        observation: ObservationKind = "rates",
        max_spikes: int = 1,
        host: str | os.PathLike[str] | None = None,
        **more_settings: Any,
    ) -> None:
        if render_mode not in (None, *RENDER_MODES):
            raise InvalidArgumentError(f"the render mode is 'rgb_array', not {render_mode!r}")
        self._client = address if isinstance(address, Client) else Client(address)
        self._replicas = replicas
        self._name = name
        self._host = host
        self._session: Session | None = None
        self._restarter: Restarter | None = None
        self._link: SessionLink | None = None
        self._release: weakref.finalize[..., RemoteSession] | None = None
        self._started = False

        settings = {**checks.settings(settings), **more_settings}
        if session is not None:
            if settings or name is not None:
                raise InvalidArgumentError("a session that exists has its name and its settings")
            self._session = self._client.session(session)
            info = self._session.info()
            if info.replicas != replicas or body not in (None, info.body.kind):
                raise InvalidArgumentError(
                    f"session {session!r} has {info.replicas} of {info.body.kind}, and this "
                    f"environment is for {replicas} of {body or 'any body'}"
                )
            self.body = info.body
        elif body is None:
            raise InvalidArgumentError("name a body, or a session that exists")
        else:
            self._find_host(body)
            self.body = self._client.describe(body, settings)
        self.coding = Coding(self.body, observation, max_spikes)

    def __deepcopy__(self, memo: dict[int, Any]) -> "RemoteSession":
        """A copy with a fork of the session, if there is one yet, which it ends when it closes."""
        twin = object.__new__(RemoteSession)
        vars(twin).update(vars(self), _name=None, _link=None, _release=None)
        twin.coding = copy.deepcopy(self.coding, memo)  # The spaces have random states.
        if self._session is not None:
            fork = twin._own(self._session.fork())
            twin._restarter = copy.deepcopy(self._restarter, {id(self._session): fork})
            twin._link = self._link and fork.attach()
        return twin

    def __getstate__(self) -> dict[str, Any]:
        if self._link is not None:
            raise TypeError(
                f"cannot pickle an environment that is running session {self.session.name!r} on a "
                "server; copy.deepcopy(env) gives a fork of it, and env.unwrapped.session.save() "
                "gives a checkpoint"
            )
        return {**vars(self), "_release": None}

    @property
    def frames_per_second(self) -> float:
        return 1 / (self.body.frame_ticks * self.body.tick_seconds)

    @property
    def session(self) -> Session:
        return self._made_session(None)

    @property
    def frame(self) -> Observation:
        return self._running_link().observation

    def restart(self, seed: int | None, random: np.random.Generator) -> Observation:
        self._started = False
        seed = int(random.integers(2**63)) if seed is None else seed
        info = self._made_session(seed).info()  # The digests then follow from the seed too.
        self._check_fit(info.body)
        self._link = self._link or self.session.attach()
        self._restarter = self._restarter or Restarter(self.session)
        frame = first_frame(self._link, self._restarter.restart(info, seed))
        self._check_fit(frame.body)
        self._started = True
        return frame

    @property
    def lane(self) -> "Lane | None":
        """The engine's short way, which steps and codes in one call. If it declines, use `step`."""
        return self._running_link()._lane

    def step(self, counts: NDArray[np.int32]) -> tuple[Observation, bool]:
        """The next frame, and whether it is that of a new body which fits the spaces."""
        link = self._running_link()
        epoch = link.observation.epoch
        frame = link.step(counts)
        if swapped := frame.epoch != epoch:
            self._check_fit(frame.body)
        return frame, swapped

    def report_finding(self, kind: str, target: str, **details: Any) -> None:
        self._running_link().report_finding(kind, target, **details)

    def draw(self, replica: int) -> NDArray[np.uint8]:
        return draw(self.session.view(replica).shapes)

    def close(self) -> None:
        self._detach()
        if self._release is not None:
            self._release()
            self._session = self._restarter = self._release = None

    def _find_host(self, kind: str) -> None:
        """The embedded server starts the config's hosts. Any other must have done so itself."""
        if self._host is None or kind in self._client.catalog().bodies:
            return
        connection = self._client._connection
        if not isinstance(connection, EmbeddedConnection):
            raise NotFoundError(
                f"the server does not offer {kind}; start it as 'spikeloop serve --host "
                f"{os.fspath(self._host)}', or use the address 'embedded'"
            )
        with contextlib.suppress(AlreadyExistsError):  # Another thread has been quicker.
            native.Experiment(os.fsencode(self._host), None, [], [], None).offer(connection.server)

    def _made_session(self, seed: int | None) -> Session:
        if self._session is not None:
            return self._session
        self._find_host(self.body.kind)  # A forked process has a new embedded server.
        return self._own(
            self._client.create_session(
                self.body.kind,
                self.body.settings,
                name=self._name,
                seed=seed,
                replicas=self._replicas,
            )
        )

    def _own(self, session: Session) -> Session:
        self._session = session
        self._release = weakref.finalize(self, _end, session, os.getpid())
        return session

    def _check_fit(self, body: BodyDescription) -> None:
        try:
            self.coding.check_fit(body, self.session.name)
        except BodySwappedError:
            self._detach()  # Makes room for an environment that fits.
            raise

    def _detach(self) -> None:
        link, self._link, self._started = self._link, None, False
        if link is not None:
            link.close()

    def _running_link(self) -> SessionLink:
        if self._link is None or not self._started:
            raise ResetNeeded("call reset() first")
        return self._link


def _end(session: Session, owner: int) -> None:
    if os.getpid() == owner:
        with contextlib.suppress(NotFoundError, UnavailableError):
            session.close()
