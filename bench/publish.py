"""Publishes results: copies them from out/bench/ to bench/results/, and rewrites the pages' tables.

Usage: bench/run.sh publish [NAME]...
Without a name, it only rewrites the tables. It needs no build and no package.
"""

import re
import shutil
import sys
from collections import Counter
from pathlib import Path

from bench.common import RESULTS, ROOT, verdict
from bench.result import Result, markdown

PUBLISHED = Path("bench/results")
PAGES = Path("docs/results")
_BEST_KNOWN = Path("clients/python/src/spikeloop/study/shipped/best_known")
SHIPPED = {name: _BEST_KNOWN / f"{name}.yaml" for name in ("repair", "injuries")}
"""The files of the Python package that a benchmark makes, as out/bench/NAME.yaml."""
END = "<!-- end of table -->"
_START = re.compile(r"<!-- bench/results/(\w+)\.json, table (\d+) -->")
_BLOCK = re.compile(rf"{_START.pattern}(?:(?!<!--).)*{END}", re.DOTALL)


def marker(name: str, number: int) -> str:
    """The comment that starts a table on a page. Tables count from 1."""
    return f"<!-- {PUBLISHED}/{name}.json, table {number} -->"


def read(path: Path) -> Result:
    try:
        return Result.read(path)
    except (OSError, ValueError, TypeError) as error:
        raise SystemExit(
            f"cannot read {path}: {error}\n`bench/run.sh {path.stem}` writes it."
        ) from None


def published(root: Path) -> dict[str, Result]:
    return {path.stem: read(path) for path in sorted((root / PUBLISHED).glob("*.json"))}


def blocks_of(results: dict[str, Result]) -> dict[str, str]:
    """The text of every table, from its marker to its end, by that marker."""
    blocks = {}
    for name, result in results.items():
        for number, table in enumerate(result.tables, 1):
            start, text = marker(name, number), markdown(table)
            if any(f" {verdict(met)} |" in text for met in (True, False)):
                raise SystemExit(
                    f"table {number} of {name} has a verdict; pass it to `report` in `targets`"
                )
            source = f"From `bench/run.sh {name}` ({result.hardware})."
            blocks[start] = "\n\n".join([start, text, source, END])
    return blocks


def pages_for(results: dict[str, Result], root: Path) -> dict[Path, str]:
    """The text that each page should have. Every table must have exactly one place."""
    blocks = blocks_of(results)
    places: Counter[str] = Counter()

    def fill(found: re.Match[str]) -> str:
        start = marker(found[1], int(found[2]))
        if start not in blocks:
            raise SystemExit(f"{page} has {start}, but there is no such table")
        places[start] += 1
        return blocks[start]

    pages = {}
    for page in sorted((root / PAGES).glob("*.md")):
        text = page.read_text(encoding="utf-8")
        pages[page], filled = _BLOCK.subn(fill, text)
        if filled != len(_START.findall(text)):
            raise SystemExit(f"{page} has a table that does not end with {END}")
    for start in blocks:
        if places[start] != 1:
            raise SystemExit(
                f"the pages in {PAGES} must have these lines once, not {places[start]} times:\n"
                f"{start}\n{END}"
            )
    return pages


def publish(names: list[str], root: Path = ROOT, runs: Path = RESULTS) -> list[Path]:
    """Returns the pages that changed. If anything is wrong, nothing is written."""
    fresh = {name: read(runs / f"{name}.json") for name in names}
    pages = pages_for(published(root) | fresh, root)
    for name, result in fresh.items():
        result.write(root / PUBLISHED / f"{name}.json")
        if (picture := runs / f"{name}.svg").exists():
            shutil.copyfile(picture, root / PAGES / picture.name)
        if name in SHIPPED:
            shutil.copyfile(runs / f"{name}.yaml", root / SHIPPED[name])
    changed = [page for page, text in pages.items() if page.read_text(encoding="utf-8") != text]
    for page in changed:
        page.write_text(pages[page], encoding="utf-8")
    return changed


def main() -> None:
    for page in publish(sys.argv[1:]):
        print(f"Rewrote the tables of {page.relative_to(ROOT)}. Check the text that quotes them.")


if __name__ == "__main__":
    main()
