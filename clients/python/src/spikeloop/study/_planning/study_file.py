"""Reads a study file."""

import itertools
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from spikeloop._base.checks import unknown_name
from spikeloop.errors import FileFormatError, InvalidArgumentError, NotFoundError
from spikeloop.local_server import find_program
from spikeloop.study._planning.best_known import Statement, read_statements
from spikeloop.study._planning.conditions import Condition, cross, sample
from spikeloop.study._planning.nodes import Node, read_numbers, read_yaml
from spikeloop.study._records.columns import FROZEN, NO_LEARNING, Label, axes_of, label_text

VERSION = 1
MAX_SEEDS = 10_000
MAX_FILE_BYTES = 64 << 20
MAX_EXTENDS = 8

_SHIPPED = Path(__file__).parent.with_name("shipped")
_KEYS = (
    *("version", "title", "extends", "base", "seeds", "set", "grid", "random", "controls"),
    *("pretrain", "recovered_at", "best_known", "command", "files", "time_limit", "anchors"),
)
_MERGED_KEYS = ("set", "grid")

Selection = Mapping[str, Label | list[Label]]
"""For some axes, the value or the values to keep."""


@dataclass(frozen=True)
class Study:
    """What a study file says. Only the program can tell whether its settings are right."""

    program: str
    """The path of the `spikeloop` program that has read the file."""
    root: Node
    title: str
    sources: Mapping[str, str]
    """The text of the file, and of those that it extends, by their names."""
    conditions: Sequence[Condition]
    seeds: Sequence[int]
    controls: Mapping[str, Node]
    pretrain: Node | None
    recovered_at: float
    best_known: Sequence[Statement]
    files: Mapping[str, bytes]
    time_limit: float | None


def shipped_studies() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.yaml"))


def read_study(name: str | os.PathLike[str], program: str | None = None) -> Study:
    """Reads a file, or the shipped study of that name, with the help of the program."""
    program = program or find_program()
    path = _find(os.fspath(name), Path())
    sources: dict[str, str] = {}
    root = _read_extended(path, program, sources, 0)
    keys = root.entries()
    if "seeds" not in keys:
        root.fail("the key 'seeds' is missing; add, for instance, seeds: 1-10")

    first = Condition(base=keys.get("base"), command=keys.get("command"))
    for setting, value in keys["set"].entries().items() if "set" in keys else ():
        first = first.setting(setting, value)
    conditions = cross([first], keys["grid"].entries() if "grid" in keys else {})
    if "random" in keys:
        conditions = sample(conditions, keys["random"])
    if any(condition.base is None for condition in conditions):
        root.fail("the key 'base' is missing; name a config, as in base: grid3")

    controls = keys["controls"].items() if "controls" in keys else []
    return Study(
        program=program,
        root=root,
        title=keys["title"].text() if "title" in keys else path.stem,
        sources=sources,
        conditions=conditions,
        seeds=read_seeds(keys["seeds"], program),
        controls={item.choice("control", (FROZEN, NO_LEARNING)): item for item in controls},
        pretrain=keys.get("pretrain"),
        recovered_at=keys["recovered_at"].number(0, 10) if "recovered_at" in keys else 0.9,
        best_known=read_statements(keys.get("best_known"), conditions, program),
        files=_read_files(keys["files"]) if "files" in keys else {},
        time_limit=keys["time_limit"].number(0.001, 1e9) if "time_limit" in keys else None,
    )


def narrowed(study: Study, seeds: Iterable[int] | None, only: Selection) -> Study:
    """With other seeds, and without the conditions that have other values on these axes."""
    if seeds is not None:
        items = [Node(str(seed), "seeds") for seed in itertools.islice(seeds, MAX_SEEDS + 1)]
        study = replace(study, seeds=read_seeds(Node(items, "seeds"), study.program))
    conditions = study.conditions
    for axis, wanted in only.items():
        having = [each for each in conditions if axis in each.labels]
        if not having:
            axes = axes_of(each.labels for each in conditions)
            raise NotFoundError(unknown_name("axis", axis, axes))
        present = dict.fromkeys(each.labels[axis] for each in having)
        if wanted == []:
            raise InvalidArgumentError(f"give at least one value of {axis} to keep")
        kept: set[Label] = set()
        for value in wanted if isinstance(wanted, list) else [wanted]:
            numbers = read_numbers([str(value)], study.program, Node(None, axis))
            same = {label_text(value), *numbers.values()} & present.keys()
            if not same:
                known = list(map(label_text, present))
                raise NotFoundError(unknown_name(f"value of {axis}", str(value), known))
            kept |= same
        conditions = [each for each in having if each.labels[axis] in kept]
    return replace(study, conditions=conditions)


def read_seeds(node: Node, program: str) -> list[int]:
    """Reads a range such as 1-10, or a list of seeds and ranges."""
    listed = isinstance(node.value, list)
    ranges = []
    for item in node.items()[: MAX_SEEDS + 1] if listed else [node]:
        found = re.fullmatch(r"(\w+) *- *(\w+)", item.text())
        if found is None and not listed:
            item.fail(f"expected a range such as 1-10, or a list such as [7], got {item.text()!r}")
        ranges.append((item, found.groups() if found else (item.text(), item.text())))
    numbers = read_numbers((text for _, ends in ranges for text in ends), program, node)
    seeds: dict[int, None] = {}
    for item, ends in ranges:
        first, last = (
            replace(item, value=text, as_number=numbers.get(text)).integer(0, 2**64 - 1)
            for text in ends
        )
        if first > last:
            item.fail(f"the range runs backward; write {last}-{first}")
        if len(seeds) + last - first >= MAX_SEEDS:
            item.fail(f"the limit is {MAX_SEEDS} seeds")
        for seed in range(first, last + 1):
            if seed in seeds:
                item.fail(f"the seed {seed} is there twice")
            seeds[seed] = None
    return list(seeds) or node.fail("give at least one seed")


def _find(name: str, folder: Path) -> Path:
    path = folder / name
    if name in shipped_studies() and (path.is_dir() or not path.exists()):
        return _SHIPPED / f"{name}.yaml"
    if not os.path.exists(path) or path.is_dir():
        raise NotFoundError(
            f"there is no file {path}, and no shipped study of that name. "
            f"Shipped: {', '.join(shipped_studies())}"
        )
    return path


def _read_extended(path: Path, program: str, sources: dict[str, str], depth: int) -> Node:
    text, root = read_yaml(path, program)
    sources[path.name if path.name not in sources else f"{path.name} ({depth})"] = text
    if root.value is None:
        root.fail("the study is empty; it needs a base and seeds")
    version = root.entries().get("version")
    if version is not None and version.integer(1) > VERSION:
        raise FileFormatError(
            f"{path}:{version.line}: version: the study has version {version.text()}, and this "
            f"package reads up to {VERSION}; upgrade it"
        )
    if "timeline" in root.entries():
        root.entries()["timeline"].fail("this is a config; a study names one as its 'base'")
    keys = root.entries(_KEYS)
    if "extends" not in keys:
        return root

    if depth == MAX_EXTENDS:
        keys["extends"].fail(f"the studies extend each other more than {MAX_EXTENDS} times")
    try:
        parent = _find(keys["extends"].text(), path.parent)
    except NotFoundError as error:
        keys["extends"].fail(str(error))
    inherited = _read_extended(parent, program, sources, depth + 1).entries()
    merged = {**inherited, **keys}
    for key in _MERGED_KEYS:
        if key in inherited and key in keys:
            both = {**inherited[key].entries(), **keys[key].entries()}
            merged[key] = replace(keys[key], value=both)
    return replace(root, value=merged)


def _read_files(node: Node) -> dict[str, bytes]:
    files = {}
    room = MAX_FILE_BYTES
    for item in node.items():
        name = Path(item.text())
        if name.is_absolute() or ".." in name.parts:
            item.fail("name a file in the study's folder, or below it")
        path = Path(item.file).parent / name
        if not os.path.isfile(path):
            item.fail(f"there is no file {path}")
        room -= path.stat().st_size
        if room < 0:
            item.fail(f"the files may have {MAX_FILE_BYTES >> 20} MiB in all")
        files[name.as_posix()] = path.read_bytes()
    return files
