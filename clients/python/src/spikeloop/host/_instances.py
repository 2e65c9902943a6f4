"""Answers a server's requests from the instances of a body."""

import contextlib
import dataclasses
import logging
from collections.abc import Callable, Mapping

from spikeloop._convert.messages import write_shape
from spikeloop._convert.spikes import read_spikes, write_spikes
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.bodies import BodyDescription, Settings
from spikeloop.errors import InvalidArgumentError
from spikeloop.host.body import Body, Frame
from spikeloop.spikes import SPIKES_PER_FRAME

_log = logging.getLogger(__name__)

_PARSERS: dict[str, Callable[[str], str | int | float | bool]] = {
    "flag": lambda text: text == "true",
    "integer": int,
    "number": float,
}


def _checked_frame(frame: object) -> Frame:
    if not isinstance(frame, Frame):
        raise InvalidArgumentError(f"`start` and `step` must return a Frame, not {frame!r:.80}")
    return frame


def _checked_state(state: object) -> bytes:
    if not isinstance(state, bytes):
        raise InvalidArgumentError(f"`save_state` must return bytes, not {state!r:.80}")
    return state


class Instances:
    def __init__(self, description: BodyDescription, make: Callable[[], Body]) -> None:
        self._specs = description.specs
        self._metrics = [metric.name for metric in description.metrics]
        self._make = make
        self._bodies: dict[int, Body] = {}

    def answer(self, request: pb.HostRequest) -> pb.HostMessage:
        for instance in request.released:
            self._bodies.pop(instance).close()
        message = pb.HostMessage(answer=pb.HostAnswer())
        for step in request.steps:
            frame = message.answer.frames.add()
            self._write(self._step(step, len(request.steps)), frame)
            body = self._bodies[step.instance]
            if isinstance(body, Body):  # A mere lookalike may lack the newer methods.
                frame.state = _checked_state(body.save_state())
            if request.draw:
                frame.shapes.extend(map(write_shape, body.draw()))
        return message

    def close(self) -> None:
        """Closes every instance, even if one fails to."""
        with contextlib.ExitStack() as stack:
            while self._bodies:
                stack.callback(self._bodies.popitem()[1].close)

    def _step(self, step: pb.InstanceStep, replicas: int) -> Frame:
        if not step.HasField("seed"):
            body = self._bodies[step.instance]
            if step.settings:
                body.configure(self._typed(step.settings))
            return body.step(read_spikes(step.actuators))
        body = self._new_body(step, replicas)
        if not step.state:
            return body.start(step.seed)
        try:
            if not isinstance(body, Body):
                raise ValueError("this body cannot restore a state")
            body.restore_state(step.state)
        except ValueError as error:
            _log.warning("a saved state does not fit, so a new episode begins: %s", error)
            self._bodies.pop(step.instance).close()
            first = _checked_frame(self._new_body(step, replicas).start(step.seed))
            return dataclasses.replace(first, terminated=False, truncated=True)
        return body.step(read_spikes(step.actuators))

    def _new_body(self, step: pb.InstanceStep, replicas: int) -> Body:
        body = self._bodies[step.instance] = self._make()
        if isinstance(body, Body):
            body.limit_spikes(SPIKES_PER_FRAME // replicas)
        body.configure(self._typed(step.settings))
        return body

    def _typed(self, texts: Mapping[str, str]) -> Settings:
        return {spec.name: _PARSERS.get(spec.type, str)(texts[spec.name]) for spec in self._specs}

    def _write(self, frame: Frame, message: pb.HostedFrame) -> None:
        _checked_frame(frame)
        write_spikes(frame.sensors, "sensor", message.sensors)
        write_spikes(frame.stimulation, "stimulation", message.stimulation)
        write_spikes(frame.rewards, "reward", message.rewards)
        write_spikes(frame.punishments, "punishment", message.punishments)
        if frame.terminated:
            message.end = pb.EPISODE_END_TERMINATED
        elif frame.truncated:
            message.end = pb.EPISODE_END_TRUNCATED
        if not frame.metrics:
            return
        for name in frame.metrics.keys() - self._metrics:
            raise InvalidArgumentError(
                f"there is no metric {name!r}; the body has: {', '.join(self._metrics)}"
            )
        message.sums.extend(frame.metrics.get(name, 0) for name in self._metrics)
        message.counts.extend(int(name in frame.metrics) for name in self._metrics)
