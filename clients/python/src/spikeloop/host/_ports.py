"""Adjusts the names and the ports of a body so that they fit a server's limits."""

import re
from collections.abc import Sequence
from dataclasses import replace

from spikeloop._base import limits
from spikeloop.bodies import Port

_MOST_NAME_BYTES = limits.OFFER_TEXT - (8 << 10)
"""Of all ports. The rest of an offer's text is for its metrics and settings."""


def valid_name(text: str) -> str:
    return re.sub(r"^[.-]", "_", re.sub(r"[^A-Za-z0-9_.-]", ".", text))[: limits.NAME_LENGTH]


def fitted(
    sensors: Sequence[Port], actuators: Sequence[Port]
) -> tuple[tuple[Port, ...], tuple[Port, ...]]:
    """While there are too many ports, those of the line that has more are joined into one.

    A joined port is not exclusive, because its channels belong to several values.
    """
    lines = {"value": list(sensors), "action": list(actuators)}
    while _too_many(lines["value"] + lines["action"]):
        name = max(lines, key=lambda line: len(lines[line]))
        lines[name] = [Port(name, sum(port.size for port in lines[name]))]
    return _distinct(lines["value"]), _distinct(lines["action"])


def _too_many(ports: Sequence[Port]) -> bool:
    text = sum(len(valid_name(port.name)) for port in ports)
    return len(ports) > limits.OFFER_PORTS or text > _MOST_NAME_BYTES


def _distinct(ports: Sequence[Port]) -> tuple[Port, ...]:
    named: dict[str, Port] = {}
    for port in ports:
        name = stem = valid_name(port.name)
        copy = 1
        while name in named:
            copy += 1
            name = f"{stem[: limits.NAME_LENGTH - 4]}_{copy}"
        named[name] = replace(port, name=name)
    return tuple(named.values())
