"""Says what to install when an optional library, or the engine, is missing.

No advice may name one of Spikeloop's own distributions to pip. They are on no registry, so pip
would find nothing, or a stranger's package.
"""

import contextlib
import re
import shlex
from collections.abc import Iterator

INSTALL_ENGINE = (
    "install the wheel spikeloop_engine-*.whl with pip, or build it with "
    "`pip install git+URL`, where URL is the address of Spikeloop's repository"
)


@contextlib.contextmanager
def needs(extra: str) -> Iterator[None]:
    """Put it around the imports that the extra provides."""
    try:
        yield
    except ModuleNotFoundError as error:
        message = f"this needs the module {error.name!r}, which comes with the extra [{extra}]"
        if wanted := requirements_of(extra):
            message += f"; run: pip install {shlex.join(wanted)}"
        raise ModuleNotFoundError(message, name=error.name) from None


def requirements_of(extra: str) -> list[str]:
    """Returns the extra's third-party requirements, or none if this package is not installed."""
    from importlib import metadata  # It is slow to import, and only an error needs it.

    try:
        declared = metadata.requires("spikeloop") or []
    except metadata.PackageNotFoundError:
        return []
    found = []
    for line in declared:
        requirement, marked = re.subn(rf"(;| and) extra == ['\"]{re.escape(extra)}['\"]$", "", line)
        if marked:
            own = re.fullmatch(r"spikeloop\[(.*)\]", requirement)
            found += requirements_of(own[1]) if own else [requirement]
    return found
