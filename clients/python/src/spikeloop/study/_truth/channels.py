"""The channels that a target names, and those that a fault strikes, as in envs/faults/target.cc.

A channel is written with its number on its whole line, as in sensor/12. A setting of the body, such
as body/mass, counts as one channel.
"""

import math
import re
from collections.abc import Mapping, Sequence

from spikeloop.bodies import BodyDescription, Port
from spikeloop.study._truth.random_stream import RandomStream

_SINGLE_LINES = ("reward", "punishment", "stimulation")


def named_by(target: str, body: BodyDescription) -> list[str]:
    """In the order named. It is empty if the body has no such target."""
    line, slash, selection = target.partition("/")
    if line == "body":
        return [target]
    lines = {"sensor": body.sensors, "actuator": body.actuators}
    ports = (Port(line),) if line in _SINGLE_LINES else lines.get(line, ())
    spans = [range(sum(port.size for port in ports))]
    if slash:
        spans = [_span_of(item.strip(), ports) for item in selection.split(",")]
    if not all(spans):
        return []
    return list(dict.fromkeys(f"{line}/{channel}" for span in spans for channel in span))


def struck_by(fault: Mapping[str, str], body: BodyDescription, seed: int, epoch: int) -> list[str]:
    """`fault` is an event of a resolved config, and `epoch` counts the swaps before it."""
    channels = named_by(fault["target"], body)
    kept = math.floor(float(fault["share"]) * len(channels) + 0.5)
    if kept == len(channels):
        return channels
    faults = RandomStream(seed).derive("epoch", epoch).derive("faults")
    stream = faults.derive("pick", int(float(fault["pick"])))
    for place in range(kept):
        other = place + stream.below(len(channels) - place)
        channels[place], channels[other] = channels[other], channels[place]
    return sorted(channels[:kept], key=lambda name: int(name.partition("/")[2]))


def _span_of(item: str, ports: Sequence[Port]) -> range:
    name, slash, numbers = item.partition("/")
    offset = 0
    for port in ports:
        whole = range(offset, offset + port.size)
        if port.name == name:
            return _part_of(whole, numbers) if slash else whole
        offset += port.size
    return _part_of(range(offset), item)


def _part_of(whole: range, numbers: str) -> range:
    """Reads "3" or "2-5"."""
    found = re.fullmatch(r"([0-9]{1,10})(?:-([0-9]{1,10}))?", numbers)
    if found is None or (last := int(found[2] or found[1])) >= len(whole):
        return range(0)
    return whole[int(found[1]) : last + 1]
