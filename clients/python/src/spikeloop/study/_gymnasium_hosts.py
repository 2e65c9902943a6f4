"""What the program needs to start the hosts of a study's Gymnasium and MuJoCo bodies."""

import hashlib
import os
from collections.abc import Sequence
from pathlib import Path

from spikeloop.local_server import gymnasium_python
from spikeloop.study._records.job import Config, Module, bodies_of


def import_flags(modules: Sequence[Module]) -> list[str]:
    return [f"--import={module.name}" for module in modules]


def host_variables(modules: Sequence[Module]) -> dict[str, str]:
    """Lets the program find this Python and the modules, whatever its working directory."""
    variables = gymnasium_python()
    if modules:
        folders = [os.curdir, *filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))]
        variables["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, folders))
    return variables


def has_gymnasium_body(config: Config) -> bool:
    return any(body["kind"] in ("gymnasium", "mujoco") for body in bodies_of(config))


def model_hashes(config: Config) -> tuple[str, ...]:
    """Those of the MJCF files that the config names, so that an edited model is played anew."""
    names = [body.get("model", "") for body in bodies_of(config) if body["kind"] == "mujoco"]
    files = [Path(name) for name in dict.fromkeys(names) if os.path.isabs(name)]
    return tuple(hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
