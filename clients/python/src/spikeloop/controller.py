"""Spikeloop's own agent as a Python object, for a loop that you write."""

import contextlib
import os
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spikeloop._base import checks, limits
from spikeloop._base.long_calls import carry_out
from spikeloop._convert.messages import write_body
from spikeloop._convert.spikes import spikes_of
from spikeloop._engine import native
from spikeloop._transport.embedded import EmbeddedConnection
from spikeloop.bodies import BodyDescription
from spikeloop.checkpoint import Checkpoint
from spikeloop.errors import FileFormatError, InvalidArgumentError, SpikeloopError, StepTimeoutError
from spikeloop.observation import Observation
from spikeloop.probe import OutlineLink
from spikeloop.session import Session
from spikeloop.spikes import Spikes
from spikeloop.status import Finding

_STEP_TIMEOUT = 0.1


class Controller:
    """A spiking network that learns as it acts. It needs the package spikeloop-engine.

    `settings` is the `agent` section of a config, such as `{"rule": "rehearsal"}`. The seed is
    random by default. The controller has an independent network for each of a session's `replicas`,
    by default for as many as its first frame has. Network k gets the seed `seed + k`.

    Only one thread may use it at a time. It can be copied and pickled.
    """

    def __init__(
        self,
        settings: Mapping[str, Any] | None = None,
        *,
        seed: int | None = None,
        replicas: int | None = None,
    ) -> None:
        if not isinstance(settings, Mapping | None):
            raise InvalidArgumentError(
                f"the settings are a dict such as {{'rule': 'rehearsal'}}, not {settings!r:.80}"
            )
        recipe = checks.config_text("the settings", settings or {}), checks.chosen_seed(seed)
        count = 1 if replicas is None else checks.integer("replicas", replicas, least=1)
        self._adopt(native.Controller.make(*recipe, count))
        self._recipe = recipe if replicas is None else None

    @staticmethod
    def load(checkpoint: Checkpoint | str | os.PathLike[str]) -> "Controller":
        """Opens the agent in a checkpoint, which is given as an object or as a file's path.

        The checkpoint may come from `save`, from `Session.save` or from the program. The controller
        goes on exactly where that agent left off.
        """
        name = "the checkpoint"
        if not isinstance(checkpoint, Checkpoint):
            name, checkpoint = os.fspath(checkpoint), Checkpoint.read(checkpoint)
        try:
            return Controller._of(native.Controller.restore(checkpoint.agent))
        except InvalidArgumentError as error:
            raise FileFormatError(f"{name}: {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint with the agent alone, for `load` or for `spikeloop run --load`."""
        Checkpoint(b"", self.state()).write(path)

    def state(self) -> bytes:
        """Returns the agent's whole state. Pass this method as `Session.attach(save_state=...)`, so
        that the session's checkpoints and forks include the controller.
        """
        return self._native.save()

    def act(self, frame: Observation) -> Spikes:
        """Learns from a frame, unless it is frozen, and returns the action for `SessionLink.step`.

        Given the same frame again, it returns the same action and does not learn twice.
        """
        if not isinstance(frame, Observation):
            raise InvalidArgumentError(
                "a controller acts on an Observation, such as link.observation or "
                f"env.unwrapped.frame, and not on {checks.outline(frame)}"
            )
        try:
            if self._recipe is not None:
                self._fit(frame.replicas)
            if (
                self._body is None
                or frame.body is not self._body
                or frame.agent_settings != self._agent_settings
            ):
                self._follow(frame)
            return spikes_of(self._native.act(frame))
        except (AttributeError, TypeError) as error:
            raise InvalidArgumentError(f"the frame is malformed: {error}") from None

    def run(self, session: Session, frames: int, *, progress: bool | None = None) -> bool:
        """Attaches to a session, steps it `frames` times, and leaves its state there.

        The session's history gets the controller's findings. Ctrl-C ends the call early, and the
        result says whether all the frames were made. By default the progress is shown in a notebook
        and on a terminal.
        """
        if not isinstance(session, Session):
            raise InvalidArgumentError(f"a controller runs on a Session, not {session!r:.80}")
        frames = checks.integer("frames", frames, 0, limits.TICKS)
        info = session.info()
        self._fit(info.replicas)
        stepping = (
            self._inside if isinstance(session._connection, EmbeddedConnection) else self._linked
        )
        with stepping(session, frames) as advance:
            return not carry_out(advance, frames, "frames", info.body.kind, progress)

    def freeze(self, frozen: bool = True) -> None:
        """Stops the learning, or with `frozen=False` lets it go on.

        If `Session.tune` has set "frozen", that holds instead for the frames of its session.
        """
        self._native.control(checks.settings({"frozen": bool(frozen)}))

    @property
    def frozen(self) -> bool:
        return self.settings["frozen"] == "true"

    @property
    def settings(self) -> dict[str, str]:
        """Every setting by its path, such as "links.0.delay", with the defaults filled in."""
        return self._native.settings()

    @property
    def replicas(self) -> int:
        return self._native.replicas()

    @property
    def links(self) -> tuple[OutlineLink, ...]:
        """The network's links, in the order in which `weights` numbers them."""
        return tuple(OutlineLink(*names) for names in self._native.links())

    def weights(self, link: int = 0, *, replica: int = 0) -> NDArray[np.float32]:
        """Returns a copy of a link's weights, in the shape (source channels, kernels, neurons)."""
        return self._native.weights(
            checks.integer("the link", link), checks.integer("the replica", replica)
        )

    def set_weights(self, link: int, weights: ArrayLike, *, replica: int | None = None) -> None:
        """Sets a link's weights, by default in every replica. They are broadcast to its shape."""
        values = checks.weights(weights, self.weights(link, replica=replica or 0).shape)
        self._native.set_weights(int(link), values, None if replica is None else int(replica))

    @property
    def spikes(self) -> dict[str, Spikes]:
        """What each layer and component fired in the last frame. A loaded controller has none yet."""
        return {name: spikes_of(columns) for name, columns in self._native.fired().items()}

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What the self-model has concluded since the controller was made or loaded.

        The oldest finding is first. Only the last 100,000 are kept.
        """
        return tuple(Finding(*row) for row in self._native.findings(0)[1])

    @property
    def surprisal(self) -> NDArray[np.float64]:
        """For each replica, the self-model's surprisal at the last frame in nats, or else NaN."""
        return np.array(self._native.surprisal(), np.float64)

    def __repr__(self) -> str:
        return f"Controller(rule={self.settings['rule']!r}, replicas={self.replicas})"

    def __getstate__(self) -> tuple[bytes, tuple[str, int] | None]:
        return self.state(), self._recipe

    def __setstate__(self, state: tuple[bytes, tuple[str, int] | None]) -> None:
        self._adopt(native.Controller.restore(state[0]))
        self._recipe = state[1]

    @staticmethod
    def _of(agents: "native.Controller") -> "Controller":
        controller = object.__new__(Controller)
        controller._adopt(agents)
        return controller

    def _adopt(self, agents: "native.Controller") -> None:
        self._native = agents
        self._recipe = None  # The settings and the seed, while the number of replicas is open.
        self._body: BodyDescription | None = None
        self._agent_settings: Mapping[str, str] = {}

    def _fit(self, replicas: int) -> None:
        """Fixes the number of replicas, if that is still open."""
        if self._recipe is not None and replicas != 1:
            frozen = self.frozen
            self._native = native.Controller.make(*self._recipe, replicas)
            self.freeze(frozen)
        self._recipe = None

    def _follow(self, frame: Observation) -> None:
        settings = checks.settings(frame.agent_settings)
        self._native.follow(write_body(frame.body).SerializeToString(), settings)
        self._body, self._agent_settings = frame.body, settings

    # Each of these two gives a function that steps for a moment, and returns the frames so far.

    @contextlib.contextmanager
    def _inside(
        self, session: Session, frames: int = limits.TICKS, until: int | None = None
    ) -> Iterator[Callable[[], int]]:
        """With `until`, it runs to that tick instead, and counts ticks."""
        assert isinstance(session._connection, EmbeddedConnection)
        driver = native.Driver(self._native, session._connection.server, session.name)
        try:
            first = session.info().frames - 1
            if until is None:
                yield lambda: driver.advance(limits.TICKS, first + frames)[0] - first
            else:
                yield lambda: driver.advance(until, limits.TICKS)[1]
        except BaseException:
            with contextlib.suppress(SpikeloopError):
                driver.finish()
            raise
        driver.finish()

    @contextlib.contextmanager
    def _linked(self, session: Session, frames: int) -> Iterator[Callable[[], int]]:
        told, action = self._native.findings(limits.TICKS)[0], Spikes()

        def answer() -> Spikes:
            nonlocal told
            spikes = self.act(link.observation)
            told, rows = self._native.findings(told)
            for _, noticed, kind, target, response, replica in rows:
                link.report_finding(
                    kind, target, response=response, noticed_tick=noticed, replica=replica
                )
            return spikes

        def advance() -> int:
            nonlocal action
            if link.observation.frame - first < frames:
                with contextlib.suppress(StepTimeoutError):
                    link.step(action, timeout=_STEP_TIMEOUT, surprisal=self._native.surprisal())
                    action = answer()
            return link.observation.frame - first

        with session.attach(save_state=self.state) as link:
            first, action = link.observation.frame, answer()
            yield advance
