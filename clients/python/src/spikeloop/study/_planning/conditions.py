"""Expands a study's grid and random samples into its conditions."""

import json
import math
import random
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from spikeloop.study._planning.nodes import Node
from spikeloop.study._records.columns import RESERVED, Label

MAX_CONDITIONS = 10_000
MAX_AXES = 64


@dataclass(frozen=True)
class Condition:
    """One combination of values, which is run for every seed and control."""

    labels: Mapping[str, Label] = field(default_factory=dict)
    """Its value on each axis."""
    settings: tuple[tuple[str, Node], ...] = ()
    """Paths in the config, with their values, in the order in which they apply."""
    base: Node | None = None
    command: Node | None = None

    def setting(self, path: str, value: Node) -> "Condition":
        if path == "seed":
            value.fail("a study's seeds are in its key 'seeds'")
        if path == "base":
            return replace(self, base=value)
        if path == "command":
            return replace(self, command=value)
        if "=" in path or not path.isprintable():
            value.fail("expected the path of a setting, such as agent.kappa")
        return replace(self, settings=(*self.settings, (path, value)))

    def labelled(self, axis: str, label: Label, blamed: Node) -> "Condition":
        if axis in RESERVED:
            blamed.fail(f"the results have a column {axis!r} of their own; rename the axis")
        if axis in self.labels:
            blamed.fail(f"there is an axis {axis!r} already")
        if len(self.labels) == MAX_AXES:
            blamed.fail(f"the limit is {MAX_AXES} axes")
        return replace(self, labels={**self.labels, axis: label})


def cross(conditions: list[Condition], axes: Mapping[str, Node]) -> list[Condition]:
    """Every condition with every value of every axis. The last axis varies fastest."""
    for name, axis in axes.items():
        if not axis.value or isinstance(axis.value, str):
            axis.fail("give a list of values, such as [0.1, 0.2], or named choices")
        vary = _values if isinstance(axis.value, list) else _choices
        conditions = _limited((new for old in conditions for new in vary(old, name, axis)), axis)
    return conditions


def _values(condition: Condition, path: str, axis: Node) -> Iterator[Condition]:
    seen = set()
    for value in axis.items():
        label = label_of(value)
        if label in seen:
            value.fail(f"{label} is in the list twice")
        seen.add(label)
        yield condition.setting(path, value).labelled(path, label, axis)


def _choices(condition: Condition, name: str, axis: Node) -> Iterator[Condition]:
    for label, choice in axis.entries().items():
        chosen = condition.labelled(name, label, axis)
        entries = {} if choice.value is None else choice.entries()
        for path, value in entries.items():
            if path != "grid":
                chosen = chosen.setting(path, value)
        yield from cross([chosen], entries["grid"].entries() if "grid" in entries else {})


def sample(conditions: list[Condition], section: Node) -> list[Condition]:
    """Every condition with each of the same random samples."""
    entries = section.entries(("samples", "seed", "settings"))
    if "samples" not in entries or "settings" not in entries or not entries["settings"].entries():
        section.fail("give 'samples' and 'settings'")
    count = entries["samples"].integer(1, MAX_CONDITIONS)
    seed = entries["seed"].integer(0, 2**64 - 1) if "seed" in entries else 0
    draws = {}
    for path, distribution in entries["settings"].entries().items():
        # A stream for each path, so that more samples or more settings leave the others alone.
        stream = random.Random(f"{seed}/{path}")
        draws[path] = [_draw(distribution, stream.random()) for _ in range(count)]

    def sampled(condition: Condition, index: int) -> Condition:
        condition = condition.labelled("sample", index, section)
        for path, values in draws.items():
            value = values[index]
            condition = condition.setting(path, value).labelled(path, label_of(value), value)
        return condition

    return _limited((sampled(each, i) for each in conditions for i in range(count)), section)


def _draw(distribution: Node, share: float) -> Node:
    entries = distribution.entries(("uniform", "log_uniform", "integer", "choice"))
    if len(entries) != 1:
        distribution.fail("give one distribution, such as {uniform: [0.1, 0.3]}")
    ((kind, node),) = entries.items()
    items = node.items()
    if kind == "choice":
        return items[int(share * len(items))] if items else node.fail("the list is empty")
    ends = [item.integer() if kind == "integer" else item.number() for item in items]
    if len(ends) != 2 or ends[0] >= ends[1]:
        node.fail("give the lowest value and then the highest, such as [1, 10]")
    low, high = ends
    if kind == "integer":
        whole = low + int(share * (high - low + 1))
        return replace(distribution, value=str(whole), as_number=whole)
    if kind == "uniform":
        value = (1 - share) * low + share * high
    elif low > 0:
        value = math.exp((1 - share) * math.log(low) + share * math.log(high))
    else:
        node.fail("both ends must be above 0")
    # Rounded, so that every C library gives the same study.
    text = f"{value:.6g}"
    return replace(distribution, value=text, as_number=float(text))


def label_of(value: Node) -> Label:
    if not isinstance(value.value, str):
        return json.dumps(value.plain(), ensure_ascii=False)
    number = value.as_number
    if isinstance(number, float) and number.is_integer() and abs(number) <= 2**53:
        return int(number)
    return value.value if number is None else number


def _limited(conditions: Iterable[Condition], blamed: Node) -> list[Condition]:
    kept: list[Condition] = []
    for condition in conditions:
        if len(kept) == MAX_CONDITIONS:
            blamed.fail(f"this makes more than the limit of {MAX_CONDITIONS} conditions")
        kept.append(condition)
    return kept
