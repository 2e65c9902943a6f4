"""Between the protocol's messages and what an agent reports about its body."""

import numbers
from collections.abc import Sequence

import numpy as np

from spikeloop._base import checks, limits
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.errors import InvalidArgumentError, LimitError
from spikeloop.status import Finding


def read_finding(finding: pb.Finding) -> Finding:
    return Finding(
        finding.tick,
        finding.noticed_tick,
        finding.kind,
        finding.target,
        finding.response,
        finding.replica,
    )


def write_finding(finding: Finding) -> pb.AgentNote:
    """The server checks the values. This refuses only what could not reach it."""
    message = pb.Finding(
        tick=finding.tick,
        noticed_tick=checks.integer("noticed_tick", finding.noticed_tick, 0, finding.tick),
        kind=_text("kind", finding.kind),
        target=_text("target", finding.target),
        response=_text("response", finding.response),
    )
    return pb.AgentNote(replica=checks.integer("the replica", finding.replica), findings=[message])


def _text(name: str, value: str) -> str:
    text = checks.text(f"a finding's {name}", value)
    if (size := len(text.encode())) > limits.FINDING_TARGET:
        most = limits.FINDING_TARGET if name == "target" else limits.NAME_LENGTH
        raise LimitError(f"a finding's {name} has {size} bytes, and the limit is {most}")
    return text


def write_surprisal(surprisal: object, replicas: int) -> list[pb.AgentNote]:
    if hasattr(surprisal, "__array__"):
        surprisal = np.asarray(surprisal).tolist()
    values = surprisal if isinstance(surprisal, Sequence) else [surprisal]
    if len(values) != replicas:
        raise InvalidArgumentError(
            f"give a surprisal or None for each of the {replicas} replicas, not {surprisal!r:.80}"
        )
    notes = []
    for replica, value in enumerate(values):
        if value is None:
            continue
        if not (isinstance(value, numbers.Real) and abs(float(value)) <= limits.SURPRISAL):
            raise InvalidArgumentError(
                f"a surprisal must be None or a number within {limits.SURPRISAL:g} of 0, "
                f"not {value!r:.80}"
            )
        notes.append(pb.AgentNote(replica=replica, surprisal=float(value)))
    return notes
