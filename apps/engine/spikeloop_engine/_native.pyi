"""The extension module. Only the package `spikeloop` should call it, since it changes with releases.

Messages of the protocol pass as bytes. A call that may take long, or wait, releases the GIL.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Columns: TypeAlias = tuple[
    NDArray[np.int32], NDArray[np.int32], NDArray[np.int32], NDArray[np.float32]
]
"""The ticks, channels, replicas and weights of some spikes. None stands for no spikes."""
_Mask: TypeAlias = NDArray[np.bool_]
_Surprisals: TypeAlias = Sequence[tuple[int, float]]

INTERFACE: int
"""The version of this file's contract."""

def prepare(make_error: Callable[[int, bytes], Exception], python: bytes, /) -> None:
    """Says how to make an error from a gRPC status, and which Python hosts Gymnasium bodies."""

def load_plugin(path: bytes, /) -> None: ...
def report(server: Server, session: str, title: str, /) -> tuple[str, str, str, str]:
    """Returns a run's digest, its curve as CSV and as SVG, and its tables as text."""

class Server:
    def __init__(self) -> None: ...
    def call(self, method: str, requests: Sequence[bytes], /) -> list[bytes]:
        """Makes any call but Attach, Host and Record. Watch gives only its first view."""

    def stop(self) -> None: ...

class HostCall:
    def __init__(self, server: Server, /) -> None: ...
    def answer(self, request: bytes, /) -> bytes: ...
    def end(self) -> None: ...

class RecordCall:
    def __init__(self, server: Server, /) -> None: ...
    def answer(self, request: bytes, /) -> bytes: ...
    def end(self) -> None: ...

class Lane:
    """Steps a session without messages, while its body and its agent settings stay the same.

    A step fails, with False or None, in two cases. It sends nothing if the lane is not open, or if
    the action has any flaw. Or the reply is not a plain frame, or is late, and is then `pending`.
    """

    ahead: bool
    """Whether an environment's step has made a frame that `columns` has yet to hand over."""
    @property
    def busy(self) -> bool:
        """Whether a thread is in a step."""

    @property
    def pending(self) -> bool:
        """Whether a reply is owed. The lane takes no step until that has been collected."""

    def open(
        self, replicas: int, epoch: int, sensors: int, actuators: int, frame_ticks: int, /
    ) -> None: ...
    def block(self) -> None: ...
    def step_counts(self, counts: object, surprisals: _Surprisals, /) -> bool:
        """After True, the frame stays pending until `ahead` is set to False."""

    def step_spikes(self, spikes: object, surprisals: _Surprisals, /) -> bool:
        """As `step_counts`, for an object of the class `Spikes`."""

    def step_env(
        self, action: object, max_spikes: int, raster: bool, /
    ) -> tuple[NDArray[Any], float, bool, bool] | None:
        """Returns the observation, the reward, and whether the episode terminated or was cut."""

    def step_vector(
        self, actions: object, live: _Mask, max_spikes: int, raster: bool, /
    ) -> tuple[NDArray[Any], NDArray[np.float64], _Mask, _Mask] | None:
        """As `step_env`. A replica that is not `live` gets no spikes, no reward and no end."""

    def columns(
        self,
    ) -> tuple[
        int, int, Columns | None, Columns | None, Columns | None, Columns | None, _Mask, _Mask
    ]:
        """Returns the newest frame's number and tick, its four lines, and its episode ends."""

    def collect(self, seconds: float, /) -> bytes | None:
        """Returns the pending ServerMessage, b"" if the gRPC stream has it, or None if it is late."""

class SharedLane(Lane):
    @staticmethod
    def find(pid: int, fd: int, nonce: str, /) -> SharedLane | None:
        """Opens the shared memory that a server has offered, if this process can."""

    def redirect(self) -> None:
        """Tells the server that the next message comes over the gRPC stream."""

class AttachCall(Lane):
    def __init__(self, server: Server, /) -> None: ...
    def answer(self, request: bytes, /) -> bytes: ...
    def end(self) -> None: ...

class Controller:
    @staticmethod
    def make(settings: str, seed: int, replicas: int, /) -> Controller: ...
    @staticmethod
    def restore(state: bytes, /) -> Controller: ...
    def save(self) -> bytes: ...
    def follow(self, body: bytes, agent_settings: Mapping[str, str], /) -> None:
        """Gives the BodyDescription and the settings of the frames that follow."""

    def act(self, frame: object, /) -> Columns | None: ...
    def control(self, changes: Mapping[str, str], /) -> None: ...
    def fired(self) -> dict[str, Columns | None]: ...
    def weights(self, link: int, replica: int, /) -> NDArray[np.float32]: ...
    def set_weights(self, link: int, values: NDArray[Any], replica: int | None, /) -> None: ...
    def links(self) -> list[tuple[str, str, str]]: ...
    def findings(self, first: int, /) -> tuple[int, list[tuple[int, int, str, str, str, int]]]:
        """Returns how many findings there have been, and those from the number `first` on."""

    def surprisal(self) -> list[float | None]: ...
    def settings(self) -> dict[str, str]: ...
    def replicas(self) -> int: ...

class Driver:
    """Attaches a controller to a session, and runs it with no Python between the frames."""

    def __init__(self, controller: Controller, server: Server, session: str, /) -> None: ...
    def advance(self, until: int, last_frame: int, /) -> tuple[int, int]:
        """Runs for a tenth of a second at most. Returns the last frame, and the tick of its end."""

    def finish(self) -> None:
        """Stores the controller's state in the session, and detaches."""

class Experiment:
    def __init__(
        self,
        name: bytes,
        text: str | None,
        overrides: Sequence[str],
        imports: Sequence[str],
        freeze: str | None,
        /,
    ) -> None:
        """Reads the config `text`, or else the file or the shipped config `name`."""

    def start(self, session: str, /) -> Server: ...
    def offer(self, server: Server, /) -> None:
        """Hands the hosts of its Gymnasium and MuJoCo bodies to a server that is running."""

    def make_controller(self, trained: Controller | None, /) -> Controller: ...
    def end_tick(self) -> int: ...
    def text(self) -> str: ...

class Task:
    """A body made of an environment in this process. A worker's `Runner` gives the flat values."""

    def __init__(
        self,
        name: str,
        answer: Callable[[bool, bytes], tuple[int, float, bytes]],
        description: bytes,
        frame_ticks: int,
        probe_steps: int,
        earlier: Task | None,
        /,
    ) -> None:
        """Probes the environment, unless there is an `earlier` task. `answer` is called with True
        and a seed to reset it, and with False and an action to step it.
        """

    def start(self, session: str, seed: int, /) -> Server: ...
    def respond(self, controller: Controller, observation: bytes, /) -> bytes: ...
