"""Finds the extension module of spikeloop-engine, without which this package is only a client."""

import functools
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spikeloop._base.extras import INSTALL_ENGINE
from spikeloop._transport.connection import error_of
from spikeloop.errors import ServerError, SpikeloopError, WrongStateError

_INTERFACE = 2  # It must be that of apps/engine/module.cc.
_INTERNAL = 13  # gRPC's status code.
_plugins: set[Path] = set()
_in_use = False

if TYPE_CHECKING:
    from spikeloop_engine import _native as native
else:

    class _Native:
        """Imports the module when it is first used."""

        def __getattr__(self, name: str) -> Any:
            global _in_use
            if name.startswith("_"):
                raise AttributeError(name)
            found = getattr(_load(), name)
            _in_use = _in_use or name not in ("load_plugin", "SharedLane")
            return found

    native = _Native()

__all__ = ["is_usable", "load_plugin", "native"]


def _error(code: int, text: bytes) -> SpikeloopError:
    message = text.decode(errors="replace")
    return ServerError(message) if code == _INTERNAL else error_of(code, message)


@functools.cache
def _load() -> Any:
    try:
        from spikeloop_engine import _native
    except ImportError as error:
        raise type(error)(
            f"this runs Spikeloop inside Python, and needs the package spikeloop-engine ({error}); "
            + INSTALL_ENGINE,
            name=error.name,
        ) from None
    if _native.INTERFACE != _INTERFACE:
        raise ImportError(
            "the packages spikeloop and spikeloop-engine are from different releases; install both "
            "from the same one"
        )
    _native.prepare(_error, os.fsencode(sys.executable or ""))
    return _native


@functools.cache
def is_usable() -> bool:
    try:
        _load()
    except ImportError:
        return False
    return True


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Adds the bodies, components and rules of a plug-in to those that this process can run.

    Call it before the first use of the embedded server, of a `Controller`, of `run` or of `learn`.
    Loading the same file again does nothing.
    """
    file = Path(path).resolve()
    if file in _plugins:
        return
    if _in_use:
        raise WrongStateError(
            "a plug-in must be loaded before anything runs in this process; load it first, and in "
            "a notebook restart the kernel"
        )
    native.load_plugin(os.fsencode(file))
    _plugins.add(file)
