"""Imports the package from the texts in SOURCES, which the program puts before this file."""

import importlib
import importlib.abc
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

PACKAGE = "spikeloop_worker"
SOURCES: dict[str, str]


class TextImporter(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def find_spec(self, name: str, *_: object) -> "ModuleSpec | None":
        if name.partition(".")[0] != PACKAGE:
            return None
        return importlib.util.spec_from_loader(name, self, is_package=name == PACKAGE)

    def exec_module(self, module: ModuleType) -> None:
        source = SOURCES[module.__name__.partition(".")[2] or "__init__"]  # noqa: F821
        exec(compile(source, f"<{module.__name__}>", "exec"), vars(module))


sys.meta_path.insert(0, TextImporter())
importlib.import_module(f"{PACKAGE}.serving").main()
