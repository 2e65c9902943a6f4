"""Trains a controller on a Gymnasium environment that is an object in this process."""

import contextlib
import copy
import dataclasses
import importlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spikeloop._base import checks, limits
from spikeloop._base.extras import needs
from spikeloop._base.long_calls import carry_out
from spikeloop._engine import native
from spikeloop._transport.embedded import EmbeddedConnection
from spikeloop.controller import Controller
from spikeloop.errors import InvalidArgumentError, ServerError, UnavailableError, WrongStateError
from spikeloop.session import Session
from spikeloop.training._result import SESSION, Result, gather


class _Environment:
    """Answers the engine's requests to reset and step the user's environment."""

    def __init__(self, env: Any) -> None:
        with needs("gym"):
            import gymnasium
        # The build adds this package to the engine. Its source is envs/gymnasium/python/worker/.
        spaces = importlib.import_module("spikeloop_engine._worker.spaces")

        if not isinstance(env, gymnasium.Env):
            many = isinstance(env, gymnasium.vector.VectorEnv)
            raise InvalidArgumentError(
                "learn takes one Gymnasium environment, as gymnasium.make returns it, and not "
                + ("a vector environment" if many else checks.outline(env))
            )
        try:
            self.runner = spaces.Runner(env)
        except spaces.UnfitSpace as flaw:
            raise InvalidArgumentError(f"{flaw}; wrap the environment to change that") from None
        self.spaces = env.observation_space, env.action_space
        self.name = env.spec.id if env.spec else type(env.unwrapped).__name__
        self.returns: list[float] = []
        self.breach = spaces.Failure
        self._env = env
        self._so_far = 0.0
        self._raised: BaseException | None = None

    def answer(self, resets: bool, request: bytes) -> tuple[int, float, bytes]:
        try:
            if resets:  # This begins the probe, and then the training.
                self.returns, self._so_far = [], 0.0
                return 0, 0.0, self.runner.reset(self._env, seed=int(request))
            end, reward, observation = self.runner.step(self._env, request)
        except BaseException as error:
            self._raised = error
            raise
        self._so_far += float(reward)
        if end:
            self.returns.append(self._so_far)
            self._so_far = 0.0
        return end, float(reward), observation

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """The engine only says that its host has failed. This raises the cause instead."""
        try:
            try:
                yield
            except (ServerError, UnavailableError) as failure:
                raise self._raised or InvalidArgumentError(str(failure)) from None
        except self.breach as breach:
            raise InvalidArgumentError(str(breach)) from None


@dataclasses.dataclass
class _Coding:
    """How an environment's observations become spikes, and spikes its actions."""

    task: "native.Task"
    environment: _Environment
    frame_ticks: int
    policy: Controller | None = None


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class LearnResult(Result):
    """The result of `learn`."""

    returns: NDArray[np.float64]
    """The sum of the environment's rewards, for each episode that has ended."""
    _coding: _Coding | None

    def predict(self, observation: Any) -> Any:
        """Returns an action for one of the environment's observations, and learns nothing.

        The action is that of a frozen copy of the controller, which the first call makes.
        """
        coding = self._own_coding()
        if coding.policy is None:
            coding.policy = copy.copy(self.controller)
            coding.policy.freeze()
        runner = coding.environment.runner
        try:
            values = runner.read(observation)
        except coding.environment.breach as breach:
            raise InvalidArgumentError(str(breach)) from None
        return runner.write(coding.task.respond(coding.policy._native, values))

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_coding": None}

    def _own_coding(self) -> _Coding:
        if self._coding is None:
            raise WrongStateError(
                "a copied result has lost its environment; get a new one with "
                "learn(env, 0, agent=result.controller)"
            )
        return self._coding


def learn(
    env: Any,
    frames: int,
    *,
    seed: int | None = None,
    agent: Mapping[str, Any] | Controller | LearnResult | None = None,
    frame_ticks: int = 20,
    probe_steps: int = 1000,
    progress: bool | None = None,
) -> LearnResult:
    """Trains a controller for `frames` steps of a Gymnasium environment, with all its wrappers.

    `agent` is the `agent` section of a config, whose rule is here `rehearsal` by default. It may
    instead be a controller, which then goes on learning, or an earlier result, whose controller
    goes on with the same coding of the observations. The seed is random by default.

    To find the ranges of the observations, the call first plays the environment at random for
    `probe_steps` steps. They count neither as frames nor as episodes. A step lasts `frame_ticks`
    ticks. The environment is used on the calling thread, and is left open.

    By default the progress is shown in a notebook and on a terminal. Ctrl-C ends the training
    early, and the call then returns what there is so far.
    """
    frames = checks.integer("frames", frames, 0, limits.TICKS)
    seed = checks.chosen_seed(seed)
    earlier = None
    if isinstance(agent, LearnResult):
        earlier, agent = agent._own_coding(), agent.controller
        frame_ticks = earlier.frame_ticks
    elif isinstance(agent, Mapping | None):
        agent = Controller({"rule": "rehearsal", **(agent or {})}, seed=seed)
    elif not isinstance(agent, Controller):
        raise InvalidArgumentError(
            f"the agent is a dict, a Controller or a result of learn, not {agent!r:.80}"
        )
    agent._fit(1)
    environment = _Environment(env)
    if earlier is not None and earlier.environment.spaces != environment.spaces:
        raise InvalidArgumentError(
            "the earlier result is from an environment with other spaces; to move its controller "
            "to this one, pass agent=result.controller"
        )

    name = checks.text("the environment's id", environment.name)
    with environment.blamed():
        task = native.Task(
            name,
            environment.answer,
            environment.runner.description,
            checks.integer("frame_ticks", frame_ticks),
            checks.integer("probe_steps", probe_steps),
            earlier.task if earlier else None,
        )
    server = task.start(SESSION, seed)
    with Session(EmbeddedConnection(server), SESSION) as session:
        session.begin_phase("learning")
        with environment.blamed(), agent._inside(session, frames) as advance:

            def advance_or_blame() -> int:
                with environment.blamed():  # A KeyboardInterrupt in the environment ends it too.
                    return advance()

            interrupted = carry_out(advance_or_blame, frames, "frames", name, progress)
        return LearnResult(
            agent,
            interrupted=interrupted,
            returns=np.array(environment.returns),
            _coding=_Coding(task, environment, frame_ticks),
            **gather(server, session, name),
        )
