"""Reads the best known scores that a study states, and finds the runs that each is for."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from spikeloop._base.checks import unknown_name
from spikeloop.study._planning.conditions import Condition, label_of
from spikeloop.study._planning.nodes import Node, read_yaml
from spikeloop.study._records.columns import Label, axes_of, describe, label_text
from spikeloop.study._records.job import Config
from spikeloop.study._records.manifest import BestKnown


@dataclass(frozen=True)
class Statement:
    score: float
    where: Mapping[str, set[Label]]
    """For some axes, the labels of which a condition must have one."""
    phase: Node | None
    """None stands for the last phase."""
    seed: int | None

    def fits(self, labels: Mapping[str, Label]) -> bool:
        return all(labels.get(axis) in wanted for axis, wanted in self.where.items())


def read_statements(
    node: Node | None, conditions: Sequence[Condition], program: str
) -> list[Statement]:
    """`node` is a list, or names a file that has one."""
    if node is None:
        return []
    if isinstance(node.value, str):
        path = Path(node.file).parent / node.text()
        if not os.path.isfile(path):
            node.fail(f"there is no file {path}; name one, or give a list such as [score: 0.9]")
        node = read_yaml(path, program)[1]
    labels = [condition.labels for condition in conditions]
    values = {a: dict.fromkeys(each[a] for each in labels if a in each) for a in axes_of(labels)}
    return [_statement_of(item, labels, values) for item in node.items()]


def _statement_of(
    item: Node, labels: list[Mapping[str, Label]], values: Mapping[str, Mapping[Label, None]]
) -> Statement:
    keys = item.entries(("score", "where", "phase", "seed", "source"))
    if "score" not in keys:
        item.fail("the key 'score' is missing")
    where = {}
    for axis, value in keys["where"].entries().items() if "where" in keys else ():
        if axis not in values:
            value.fail(unknown_name("axis", axis, values))
        # The name of a choice is text, even if it looks like a number.
        where[axis] = {label_of(value), str(value.value)} & values[axis].keys()
        if not where[axis]:
            known = list(map(label_text, values[axis]))
            value.fail(unknown_name(f"value of {axis}", label_text(label_of(value)), known))
    seed = keys["seed"].integer(0, 2**64 - 1) if "seed" in keys else None
    statement = Statement(keys["score"].number(0, 1), where, keys.get("phase"), seed)
    if not any(map(statement.fits, labels)):
        keys["where"].fail("no condition has all of these values")
    return statement


def scores_for(
    statements: Sequence[Statement],
    conditions: Sequence[Mapping[str, Label]],
    configs: Sequence[Config],
    seeds: Sequence[int],
) -> list[BestKnown]:
    """A later statement replaces an earlier one with the same seed, or likewise without one."""
    scores = {}
    wanted = {None, *seeds}
    for index, (labels, config) in enumerate(zip(conditions, configs, strict=True)):
        phases = [phase["phase"] for phase in config["timeline"]]
        for statement in statements:
            if statement.fits(labels):
                phase = phases[-1] if statement.phase is None else statement.phase.text()
                if statement.phase is not None and phase not in phases:
                    which = f" (with {describe(labels)})" if labels else ""
                    statement.phase.fail(unknown_name("phase", phase, phases) + which)
                if statement.seed in wanted:
                    scores[index, phase, statement.seed] = statement.score
    return [BestKnown(*key, score) for key, score in scores.items()]
