"""What the program needs to start the hosts of a study's Gymnasium bodies."""

import os
from collections.abc import Sequence

from spikeloop.local_server import gymnasium_python
from spikeloop.study._records.job import Config, Module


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
    swaps = [event.get("swap") for phase in config["timeline"] for event in phase["events"]]
    return any(body and body["kind"] == "gymnasium" for body in [config["body"], *swaps])
