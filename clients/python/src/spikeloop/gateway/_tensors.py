"""Between spikes and the tensors and specs of dm_env_rpc."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from dm_env_rpc.v1 import dm_env_rpc_pb2 as dm
from dm_env_rpc.v1 import tensor_spec_utils, tensor_utils
from numpy.typing import NDArray

from spikeloop.bodies import BodyDescription
from spikeloop.errors import InvalidArgumentError
from spikeloop.observation import Observation

_ACTUATORS = 1
_SENSORS, _STIMULATION, _REWARD = _OBSERVATIONS = (1, 2, 3)
_MOST_SPIKES = 255  # On one actuator channel in a frame.


def specs_of(body: BodyDescription) -> Any:
    def counts(name: str, *shape: int, most: int = np.iinfo(np.int32).max) -> Any:
        spec = dm.TensorSpec(name=name, shape=shape, dtype=dm.INT32)
        tensor_spec_utils.set_bounds(spec, 0, most)
        return spec

    return dm.ActionObservationSpecs(
        actions={_ACTUATORS: counts("actuators", len(body.actuator_names), most=_MOST_SPIKES)},
        observations={
            _SENSORS: counts("sensors", len(body.sensor_names)),
            _STIMULATION: counts("stimulation"),
            _REWARD: dm.TensorSpec(name="reward", dtype=dm.DOUBLE),
        },
    )


def read_settings(tensors: Mapping[str, Any]) -> dict[str, Any]:
    settings = {}
    for name, tensor in tensors.items():
        if tensor.shape:
            raise InvalidArgumentError(f"the setting {name!r} must be a scalar")
        settings[name] = _unpack(f"the setting {name!r}", tensor)
    return settings


def read_action(tensors: Mapping[int, Any], body: BodyDescription) -> NDArray[np.int32] | None:
    _check_uids("action", tensors, (_ACTUATORS,))
    if _ACTUATORS not in tensors:
        return None
    tensor, size = tensors[_ACTUATORS], len(body.actuator_names)
    wrong = InvalidArgumentError(f"'actuators' is {size} int32 counts from 0 to {_MOST_SPIKES}")
    # The shape comes first, because unpacking would spread one value over any that is claimed.
    if tensor.shape[:] not in ([size], [-1]) or not tensor.HasField("int32s"):
        raise wrong
    counts: NDArray[np.int32] = _unpack("'actuators'", tensor)
    if counts.shape != (size,) or counts.min() < 0 or counts.max() > _MOST_SPIKES:
        raise wrong
    return counts


def check_requested(uids: Iterable[int]) -> None:
    _check_uids("observation", uids, _OBSERVATIONS)


def write_observations(uids: Iterable[int], sensed: Observation, reward: float) -> dict[int, Any]:
    values = {
        _SENSORS: sensed.sensor_counts()[0].astype(np.int32),
        _STIMULATION: np.int32(len(sensed.stimulation)),
        _REWARD: np.float64(reward),
    }
    return {uid: tensor_utils.pack_tensor(values[uid]) for uid in set(uids)}


def _check_uids(what: str, uids: Iterable[int], known: tuple[int, ...]) -> None:
    for uid in uids:
        if uid not in known:
            raise InvalidArgumentError(f"there is no {what} with the UID {uid}; there are: {known}")


def _unpack(what: str, tensor: Any) -> Any:
    try:
        return tensor_utils.unpack_tensor(tensor)
    except (TypeError, ValueError) as error:
        raise InvalidArgumentError(f"{what} is not a valid tensor: {error}") from None
