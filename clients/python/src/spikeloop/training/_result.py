"""What a training has produced."""

import csv
from dataclasses import dataclass
from typing import Any

import numpy as np

from spikeloop._engine import native
from spikeloop.controller import Controller
from spikeloop.session import Session
from spikeloop.status import Finding, History, Phase

SESSION = "run"
"""The name of the one session on a training's own embedded server."""

_COLUMN_TYPES = (np.int64, np.str_, np.str_, np.int64, np.int64, np.int64)  # The metrics follow.


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """It prints as a table of the phases, and a notebook shows it as the learning curve."""

    controller: Controller
    """The trained controller."""
    digest: str
    """The hash of every spike, as `spikeloop run` prints it."""
    seed: int
    interrupted: bool
    """Whether Ctrl-C ended the training early. The result then holds what there was so far."""
    histories: tuple[History, ...]
    """The history of each replica."""
    curve: np.recarray[Any, Any]
    """The learning curve, as in `plt.plot(curve.tick, curve.score)` or `pandas.DataFrame(curve)`.

    It has the rows and columns of a run's curve.csv: `tick`, `phase`, `body`, `replica`, `rewards`,
    `punishments` and the body's metrics. A metric is NaN where there was nothing to measure.
    """
    svg: str
    """The picture of the curve, as in a run's curve.svg."""
    table: str
    """The phases and the findings as text, as `spikeloop run` prints them."""

    @property
    def phases(self) -> tuple[Phase, ...]:
        """The phases of the first replica."""
        return self.histories[0].phases

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The findings of all replicas, in the order of time."""
        found = (finding for history in self.histories for finding in history.findings)
        return tuple(sorted(found, key=lambda finding: finding.tick))

    def __repr__(self) -> str:
        return f"{self.table}\n{'interrupted, ' if self.interrupted else ''}digest {self.digest}"

    def _repr_svg_(self) -> str:
        return self.svg


def gather(server: "native.Server", session: Session, title: str) -> dict[str, Any]:
    """Returns those fields of a `Result` that come from its session."""
    info = session.info()
    digest, curve, svg, table = native.report(server, session.name, title)
    return {
        "digest": digest,
        "seed": info.seed,
        "histories": tuple(map(session.history, range(info.replicas))),
        "curve": _read_curve(curve),
        "svg": svg,
        "table": table,
    }


def _read_curve(text: str) -> np.recarray[Any, Any]:
    names, *rows = csv.reader(text.splitlines())
    columns: dict[str, Any] = {}
    for index, name in enumerate(names):
        kind = _COLUMN_TYPES[index] if index < len(_COLUMN_TYPES) else np.float64
        while name in columns:  # A metric may have the name of a fixed column.
            name += "_"
        columns[name] = np.array([row[index] or "nan" for row in rows], np.str_).astype(kind)
    return np.rec.fromarrays(
        list(columns.values()), [(name, c.dtype) for name, c in columns.items()]
    )
