"""The tables of a study, and the types of their columns. Each also has a column for every axis."""

from collections.abc import Iterable, Mapping
from typing import Any

Label = str | int | float
"""A condition's value on one axis."""
Row = dict[str, Any]

LEARNING, FROZEN, NO_LEARNING = "learning", "frozen", "no_learning"
MEASURES = ("score_before", "drop", "ticks_to_recover", "score_after", "gain")

_RUN = {"control": "string", "frozen_at": "string", "seed": "uint64"}
TABLES = {
    "runs": {
        **_RUN,
        **dict.fromkeys(("status", "error", "digest", "id", "pretrained_by", "program"), "string"),
        "seconds": "double",
    },
    "curves": {
        **_RUN,
        "phase": "string",
        "tick": "int64",
        "score": "double",
        "rewards": "int64",
        "punishments": "int64",
    },
    "events": {
        "control": "string",
        "seed": "uint64",
        "phase": "string",
        **dict.fromkeys(MEASURES, "double"),
        "recovered": "bool",
    },
    "summary": {
        **dict.fromkeys(("control", "phase", "measure"), "string"),
        **dict.fromkeys(("seeds", "never_recovered"), "int64"),
        **dict.fromkeys(("median", "median_low", "median_high"), "double"),
        **dict.fromkeys(("iqm", "iqm_low", "iqm_high"), "double"),
    },
}
RETURN_AFTER = "return_after"
BEST_MEASURES = ("best_known", "share_of_best", "regret", "frames_to_recover")
FINDING_MEASURES = ("frames_to_notice", "named", "false_alarms")
ALL_MEASURES = (*MEASURES, RETURN_AFTER, *BEST_MEASURES, *FINDING_MEASURES)
TIMES = ("ticks_to_recover", "frames_to_recover", "frames_to_notice")
"""The measures that are infinite for a run that never got there."""
AVERAGED = ("named", "false_alarms")
"""The measures whose mean says more than their median."""

# The further columns of some tables. An axis may have one of these names, and then takes its place.
RETURN_COLUMNS = {"curves": {"return": "double"}, "events": {RETURN_AFTER: "double"}}
"""If a body of the study has a return."""
BEST_COLUMNS = {"events": dict.fromkeys(BEST_MEASURES, "double")}
"""If the study states best known scores."""
FINDING_COLUMNS = {
    "events": {"frames_to_notice": "double", "named": "bool", "false_alarms": "int64"},
    "summary": {"mean": "double"},
}
"""If an agent of the study has reported a finding."""
RESERVED = {"condition", *(column for table in TABLES.values() for column in table)}


def axes_of(conditions: Iterable[Mapping[str, Label]]) -> tuple[str, ...]:
    """In the order of the study file. A condition that has the most of them shows it best."""
    fullest_first = sorted(conditions, key=len, reverse=True)
    return tuple(dict.fromkeys(axis for labels in fullest_first for axis in labels))


def label_text(label: Label) -> str:
    return f"{label:.12g}" if isinstance(label, float) else str(label)


def describe(labels: Mapping[str, Label]) -> str:
    return ", ".join(f"{axis}={label_text(label)}" for axis, label in labels.items())


def count_text(count: float, digits: int = 3) -> str:
    """As in 250k or 1.5M."""
    for unit, size in (("G", 1e9), ("M", 1e6), ("k", 1e3)):
        if abs(count) >= size * (1 - 0.5 * 10**-digits):
            return f"{count / size:.{digits}g}{unit}"
    return f"{count:.{digits}g}"
