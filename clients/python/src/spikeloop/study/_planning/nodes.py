"""A YAML file as a tree that knows its lines. The `spikeloop` program does the reading."""

import json
import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from spikeloop._base.checks import unknown_name
from spikeloop.errors import InvalidArgumentError
from spikeloop.study._program import STDIN, Answer, ask

Number = int | float


@dataclass(frozen=True)
class Node:
    """A value, and where it stands. Its methods' errors name the file, the line and the key."""

    value: "None | str | list[Node] | dict[str, Node]"
    file: str
    line: int = 0
    key: str = ""
    as_number: Number | None = None
    """The number that a config would take the text for. It is an int if it counts as whole."""
    quoted: bool = False

    def fail(self, message: str) -> NoReturn:
        place = f"{self.file}:{self.line}" if self.line else self.file
        raise InvalidArgumentError(": ".join(filter(None, (place, self.key, message))))

    def text(self) -> str:
        if not isinstance(self.value, str):
            self._expected("one value")
        return self.value

    def items(self) -> "list[Node]":
        if not isinstance(self.value, list):
            self._expected("a list, such as [a, b]")
        return self.value

    def entries(self, known: Collection[str] | None = None) -> "dict[str, Node]":
        if not isinstance(self.value, dict):
            self._expected("keys with values")
        for name, child in self.value.items():
            if known is not None and name not in known:
                child.fail(unknown_name("key", name, known))
        return self.value

    def choice(self, kind: str, known: Collection[str]) -> str:
        if self.text() not in known:
            self.fail(unknown_name(kind, self.text(), known))
        return self.text()

    def number(self, least: float = -math.inf, most: float = math.inf) -> float:
        value = self.as_number
        if value is None:
            self.fail(f"expected a number such as 0.5 or 1_000, got {self.text()!r}")
        if not least <= value <= most:
            self.fail(f"{self.text()} is out of range; use {least:g} to {most:g}")
        return value

    def integer(self, least: float = -math.inf, most: float = math.inf) -> int:
        value = self.number(least, most)
        if not isinstance(value, int):
            self.fail(f"expected a whole number such as 2 or 2_000, got {self.text()!r}")
        return value

    def plain(self) -> Any:
        """As dicts, lists and text."""
        if isinstance(self.value, dict):
            return {name: child.plain() for name, child in self.value.items()}
        if isinstance(self.value, list):
            return [child.plain() for child in self.value]
        return self.value

    def as_yaml(self) -> str:
        """On one line. What may be a number or a flag has quotes only if it had them."""
        if isinstance(self.value, dict):
            pairs = (
                f"{json.dumps(name, ensure_ascii=False)}: {child.as_yaml()}"
                for name, child in self.value.items()
            )
            return f"{{{', '.join(pairs)}}}"
        if isinstance(self.value, list):
            return f"[{', '.join(child.as_yaml() for child in self.value)}]"
        if self.value and not self.quoted and re.fullmatch(r"[+-]?\.?\w[\w.+-]*", self.value):
            return self.value
        return json.dumps(self.value, ensure_ascii=False)

    def _expected(self, what: str) -> NoReturn:
        kinds = {dict: "keys with values", list: "a list", type(None): "nothing"}
        self.fail(f"expected {what}, got {kinds.get(type(self.value), repr(self.value)[:80])}")


def read_yaml(path: Path, program: str) -> tuple[str, Node]:
    """Returns the file's text and its tree."""
    answer = ask(program, "parse", str(path.absolute()))
    if error := answer.get("error"):
        Node(None, str(path), error["line"] or 1).fail(error["reason"])
    return answer["text"], _node_of(answer["root"], str(path), "")


def read_numbers(texts: Iterable[str], program: str, blamed: Node) -> dict[str, Number]:
    """Reads texts that are not values of a file. Those that are not numbers are left out."""
    answer = ask(program, "parse", STDIN, send=list(filter(str.isascii, set(texts))))
    if error := answer.get("error"):
        blamed.fail(error["reason"])
    items = answer["root"]["value"]
    return {item["value"]: item["number"] for item in items if item["number"] is not None}


def _node_of(parsed: Answer, file: str, key: str) -> Node:
    def child(name: object, item: Answer) -> Node:
        return _node_of(item, file, f"{key}.{name}" if key else str(name))

    value = parsed["value"]
    if isinstance(value, dict):
        value = {name: child(name, item) for name, item in value.items()}
    elif isinstance(value, list):
        value = [child(index, item) for index, item in enumerate(value)]
    return Node(value, file, parsed["line"], key, parsed.get("number"), parsed.get("quoted", False))
