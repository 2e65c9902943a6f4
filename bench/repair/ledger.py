"""What has been measured so far: the published result, and what has been added to it since."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from bench.common import ROOT
from bench.publish import PUBLISHED, read

Record = dict[str, Any]

_IDENTITY = {"trainings": ("damage", "agent", "length"), "entries": ("agent", "study", "body")}
"""A newer record replaces an older one that agrees with it in these fields."""


class Ledger:
    def __init__(
        self, folder: Path, published: Path | None = ROOT / PUBLISHED / "repair.json"
    ) -> None:
        self.folder = folder
        self._published = read(published).samples if published and published.exists() else {}

    def records(self, kind: str) -> list[Record]:
        """`kind` is "trainings" or "entries"."""
        everything = [*self._published.get(kind, ()), *self._added(kind)]
        return list({tuple(r[key] for key in _IDENTITY[kind]): r for r in everything}.values())

    def has_played(
        self, agent: str, study: str, body: str, seeds: Sequence[int], program: str
    ) -> bool:
        """Whether this build of the program has played at least these seeds."""
        return any(
            (each["agent"], each["study"], each["body"]) == (agent, study, body)
            and each["versions"]["program"] == program
            and set(seeds) <= set(each["seeds"])
            for each in self.records("entries")
        )

    def add(self, kind: str, record: Record) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        with (self.folder / f"{kind}.jsonl").open("a", encoding="utf-8") as file:
            file.write(json.dumps(record) + "\n")

    def _added(self, kind: str) -> Iterator[Record]:
        path = self.folder / f"{kind}.jsonl"
        lines = path.read_text(encoding="utf-8").splitlines() if path.exists() else []
        return map(json.loads, lines)
