"""A joined world: its frames, cut into the sequences of dm_env_rpc."""

from typing import Any

from dm_env_rpc.v1 import dm_env_rpc_pb2 as dm

from spikeloop._restart import Restarter, first_frame
from spikeloop.errors import BodySwappedError, WrongStateError
from spikeloop.gateway import _tensors
from spikeloop.gateway._worlds import Worlds


class Seat:
    def __init__(self, worlds: Worlds, name: str) -> None:
        self.name = name
        self._worlds = worlds
        self._session = worlds.find(name)
        info = self._session.info()
        if info.replicas != 1:
            raise WrongStateError(f"a world is one body, and {name!r} has {info.replicas} replicas")
        self._link = self._session.attach()
        self._restarter = Restarter(self._session)
        self._body = info.body  # That of the specs which the client has.
        self._epoch = info.epoch  # The least in which the next sequence may start.
        self._running = False
        found = self._link.observation
        self._at_start = bool(found.frame == 0 or found.terminated[0] or found.truncated[0])

    @property
    def specs(self) -> Any:
        return _tensors.specs_of(self._body)

    def reset(self, seed: int | None) -> None:
        if seed is not None or not self._at_start:
            self._worlds.restart(self._session, self._restarter, seed)
            self._at_start = True
        info = self._session.info()
        self._body, self._epoch, self._running = info.body, info.epoch, False

    def step(self, request: Any) -> Any:
        wanted = request.requested_observations
        _tensors.check_requested(wanted)
        if self._running:
            before = self._link.observation
            frame = self._link.step(_tensors.read_action(request.actions, self._body))
            swapped = frame.epoch != before.epoch
            reward = 0.0 if swapped else float(frame.reward[0])
            if swapped or frame.truncated[0]:
                state = dm.INTERRUPTED
            else:
                state = dm.TERMINATED if frame.terminated[0] else dm.RUNNING
            self._running = state == dm.RUNNING
            self._at_start = not self._running
            # At an end the sensors show the next episode, so the last of this one is repeated.
            sensed = frame if self._running else before
        else:  # The first step of a sequence ignores its actions.
            sensed, reward, state = first_frame(self._link, self._epoch), 0.0, dm.RUNNING
            body = sensed.body
            if (body.sensors, body.actuators) != (self._body.sensors, self._body.actuators):
                raise BodySwappedError(
                    f"world {self.name!r} has been swapped to a {body.kind} with other channels; "
                    "send a ResetRequest, which returns its specs"
                )
            self._running, self._at_start = True, False
        observations = _tensors.write_observations(wanted, sensed, reward)
        return dm.StepResponse(state=state, observations=observations)

    def close(self) -> None:
        self._link.close()
