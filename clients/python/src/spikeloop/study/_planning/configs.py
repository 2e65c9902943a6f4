"""Has the program resolve the config of each condition, and derives the controls' configs."""

import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from spikeloop.study._planning.conditions import Condition
from spikeloop.study._planning.nodes import Node
from spikeloop.study._program import STDIN, Answer, ask
from spikeloop.study._records.columns import describe
from spikeloop.study._records.job import Config

_BATCH = 32
"""The most conditions that one process of the program checks."""


class Checker(NamedTuple):
    """The program, with what it needs to load the study's plug-ins and modules."""

    program: str
    flags: Sequence[str]
    variables: Mapping[str, str]


def resolve(conditions: Sequence[Condition], checker: Checker) -> list[Config]:
    """Returns each condition's config with every default filled in, so that it needs no other file.

    The timeline alone says how long the run is: the setting `ticks` has been applied to it.
    """
    by_base: dict[str, list[int]] = defaultdict(list)
    for index, condition in enumerate(conditions):
        by_base[_config_name(_base_of(condition))].append(index)
    batches = [
        indices[start : start + _BATCH]
        for indices in by_base.values()
        for start in range(0, len(indices), _BATCH)
    ]

    def resolve_batch(batch: list[int]) -> dict[int, Config]:
        base = _base_of(conditions[batch[0]])
        answers = _check(checker, base, [_overrides(conditions[index]) for index in batch])
        return {
            index: _config_in(answer, conditions[index], checker)
            for index, answer in zip(batch, answers, strict=True)
        }

    resolved: dict[int, Config] = {}
    pool = ThreadPoolExecutor(len(os.sched_getaffinity(0)))
    try:
        for part in pool.map(resolve_batch, batches):
            resolved |= part
    finally:
        pool.shutdown(cancel_futures=True)
    return [resolved[index] for index in range(len(conditions))]


def _base_of(condition: Condition) -> Node:
    assert condition.base is not None
    return condition.base


def _config_name(base: Node) -> str:
    """The absolute path of a file beside the study, or the name of a shipped config."""
    name = base.text()
    if not name.isprintable():
        base.fail("expected the name of a config")
    beside = Path(base.file).parent / name
    is_path = os.path.isfile(beside) or not re.fullmatch(r"\w+", name)
    return os.path.abspath(beside) if is_path else name


def _overrides(condition: Condition) -> list[str]:
    return [f"{path}={value.as_yaml()}" for path, value in condition.settings]


def _check(checker: Checker, base: Node, variants: list[list[str]]) -> list[Answer]:
    # In the root folder, so that a shipped config's name finds no file of the working directory.
    words = "check", _config_name(base), "--variants", STDIN, *checker.flags
    answer = ask(checker.program, *words, send=variants, folder="/", variables=checker.variables)
    if error := answer.get("error"):
        base.fail(f"the changes to this config are too large: {error['reason']}")
    return list(answer["variants"])


def _config_in(answer: Answer, condition: Condition, checker: Checker) -> Config:
    if error := answer.get("error"):
        _blame(error, condition, checker)
    if "played_timeline" not in answer:
        _base_of(condition).fail("this is one of the thesis's experiments, and has no timeline")
    if answer["config"]["replicas"] != "1":
        dict(condition.settings).get("replicas", _base_of(condition)).fail(
            "a study runs each seed by itself; leave 'replicas' at 1, and give more seeds"
        )
    return {**answer["config"], "ticks": "0", "timeline": answer["played_timeline"]}


def _blame(error: Answer, condition: Condition, checker: Checker) -> NoReturn:
    """Fails at the first of the study's settings that brings this very error about.

    The program may have noticed it elsewhere: another body makes the base's own faults wrong.
    """
    base, overrides = _base_of(condition), _overrides(condition)
    count = 0 if error["set"] is None else error["set"] + 1
    while count < len(overrides) and _check(checker, base, [overrides[:count]]) != [
        {"error": error}
    ]:
        count += 1
    path, blamed = condition.settings[count - 1] if count else (None, base)
    if error["set"] is None:
        cause = error["message"]
    elif error["key"] in (None, path):
        cause = error["reason"]
    else:
        cause = f"{error['key']}: {error['reason']}"
    where = f" (with {describe(condition.labels)})" if len(condition.labels) > 1 else ""
    blamed.fail(cause + where)


def phases(config: Config, start: int = 0, end: int | None = None) -> Config:
    return {**config, "timeline": config["timeline"][start:end]}


def frozen_from(config: Config, first: int) -> Config:
    """Says so in every later phase too, which may be played apart from the earlier ones."""

    def frozen(phase: dict[str, Any]) -> dict[str, Any]:
        return {**phase, "events": [*phase["events"], {"agent": {"frozen": "true"}}]}

    timeline = config["timeline"]
    return {**config, "timeline": [*timeline[:first], *map(frozen, timeline[first:])]}
