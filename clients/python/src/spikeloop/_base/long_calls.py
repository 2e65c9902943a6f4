"""Lets a long call show its progress, and stop at Ctrl-C without losing its work."""

import contextlib
import html
import logging
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from spikeloop.errors import InvalidArgumentError

_log = logging.getLogger("spikeloop")
_Show = Callable[[int], object]
_REDRAW_SECONDS = 0.3


def carry_out(
    advance: Callable[[], int], total: int, unit: str, title: str, progress: bool | None
) -> bool:
    """Calls `advance` until it says that `total` units are done. Returns whether Ctrl-C ended it.

    With `progress=None`, the progress is shown in a notebook and on a terminal.
    """
    if progress not in (None, True, False):
        raise InvalidArgumentError(f"progress is True, False or None, not {progress!r}")
    done = 0
    with (
        _deferred_interrupts() as interrupted,
        contextlib.suppress(KeyboardInterrupt),
        _progress(total, unit, title, progress) as show,
    ):
        while not interrupted.is_set():
            done = min(advance(), total)
            show(done)
            if done == total:
                return False
    _log.warning(
        "interrupted after %s of %s %s; what was learned is kept", f"{done:,}", f"{total:,}", unit
    )
    return True


@contextlib.contextmanager
def _deferred_interrupts() -> Iterator[threading.Event]:
    """The first Ctrl-C only sets the event. A second one raises, in case the work hangs."""
    interrupted = threading.Event()
    if (
        threading.current_thread() is not threading.main_thread()
        or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield interrupted
        return

    def note(*details: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        interrupted.set()

    signal.signal(signal.SIGINT, note)
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@contextlib.contextmanager
def _progress(total: int, unit: str, title: str, wanted: bool | None) -> Iterator[_Show]:
    ipython: Any = sys.modules.get("IPython")
    if wanted is not False and ipython and hasattr(ipython.get_ipython(), "kernel"):
        yield _notebook_bar(ipython.display.display, total, unit, title)
    elif wanted or (wanted is None and sys.stderr is not None and sys.stderr.isatty()):
        from tqdm import tqdm

        with tqdm(total=total, desc=title, unit=f" {unit}", unit_scale=True) as bar:
            yield lambda done: bar.update(done - bar.n)
    else:
        yield lambda done: None


def _notebook_bar(display: Callable[..., Any], total: int, unit: str, title: str) -> _Show:
    """It is plain HTML, so that it needs no widgets."""
    began = drawn = time.monotonic()

    def bar(done: int) -> dict[str, str]:
        text = f"{title}: {done:,} of {total:,} {unit}, {time.monotonic() - began:.1f} s"
        element = f'<progress value="{done}" max="{max(total, 1)}"></progress>'
        return {"text/plain": text, "text/html": f"{element} {html.escape(text)}"}

    def show(done: int) -> None:
        nonlocal drawn
        if done == total or time.monotonic() - drawn > _REDRAW_SECONDS:
            drawn = time.monotonic()
            handle.update(bar(done), raw=True)

    handle = display(bar(0), raw=True, display_id=True)
    return show
