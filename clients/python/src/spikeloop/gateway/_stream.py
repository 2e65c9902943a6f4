"""One client's requests, each answered in turn. An error is a reply, and the stream goes on."""

from typing import Any

import grpc
from dm_env_rpc.v1 import dm_env_rpc_pb2 as dm

from spikeloop import _checks
from spikeloop._closing import Closing
from spikeloop._connection import code_of
from spikeloop._restart import Restarter
from spikeloop.errors import InvalidArgumentError, SpikeloopError, WrongStateError
from spikeloop.gateway._seat import Seat
from spikeloop.gateway._tensors import read_settings
from spikeloop.gateway._worlds import Worlds


class Stream(Closing):
    def __init__(self, worlds: Worlds) -> None:
        self._worlds = worlds
        self._seat: Seat | None = None
        self._handlers = {
            "create_world": self._create_world,
            "join_world": self._join_world,
            "step": self._step,
            "reset": self._reset,
            "reset_world": self._reset_world,
            "leave_world": self._leave_world,
            "destroy_world": self._destroy_world,
        }

    def answer(self, request: Any) -> Any:
        kind = request.WhichOneof("payload")
        if kind not in self._handlers:
            message = f"the gateway takes these requests: {', '.join(self._handlers)}"
            return _error(grpc.StatusCode.UNIMPLEMENTED.value[0], message)
        try:
            return dm.EnvironmentResponse(**{kind: self._handlers[kind](getattr(request, kind))})
        except SpikeloopError as error:
            return _error(code_of(error), str(error))

    def close(self) -> None:
        seat, self._seat = self._seat, None
        if seat is not None:
            seat.close()

    def _create_world(self, request: Any) -> Any:
        settings = read_settings(request.settings)
        body, seed = settings.pop("body", "grid"), settings.pop("seed", None)
        return dm.CreateWorldResponse(world_name=self._worlds.create(body, settings, seed))

    def _join_world(self, request: Any) -> Any:
        if self._seat is not None:
            raise WrongStateError(f"this connection has joined {self._seat.name!r}; leave it first")
        if request.settings:
            raise InvalidArgumentError("joining takes no settings; give them to CreateWorld")
        self._seat = seat = Seat(self._worlds, request.world_name)
        return dm.JoinWorldResponse(specs=seat.specs)

    def _step(self, request: Any) -> Any:
        return self._joined().step(request)

    def _reset(self, request: Any) -> Any:
        seat = self._joined()
        seat.reset(_seed_of(request))
        return dm.ResetResponse(specs=seat.specs)

    def _reset_world(self, request: Any) -> Any:
        session, seed = self._worlds.find(request.world_name), _seed_of(request)
        joined = self._worlds.seats.get(session.name)
        if joined is None:
            self._worlds.restart(session, Restarter(session), seed)
        elif joined is self._seat:
            joined.reset_world(seed)
        else:
            joined.interrupt(seed)
        return dm.ResetWorldResponse()

    def _leave_world(self, _request: Any) -> Any:
        self.close()
        return dm.LeaveWorldResponse()

    def _destroy_world(self, request: Any) -> Any:
        if self._seat is not None and self._seat.name == request.world_name:
            raise WrongStateError(f"leave {request.world_name!r} before you destroy it")
        self._worlds.destroy(request.world_name)
        return dm.DestroyWorldResponse()

    def _joined(self) -> Seat:
        if self._seat is None:
            raise WrongStateError("join a world first")
        return self._seat


def _seed_of(request: Any) -> int | None:
    settings = read_settings(request.settings)
    seed = _checks.seed(settings.pop("seed", None))
    if settings:
        raise InvalidArgumentError(f"a reset takes only 'seed', not: {', '.join(settings)}")
    return seed


def _error(code: int, message: str) -> Any:
    return dm.EnvironmentResponse(error={"code": code, "message": message})
