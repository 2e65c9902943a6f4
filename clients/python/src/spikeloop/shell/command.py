"""`python -m spikeloop shell`."""

import argparse
import builtins
import sys
import traceback
from pathlib import Path

from spikeloop import _flags
from spikeloop.errors import InvalidArgumentError, SpikeloopError, UserError
from spikeloop.shell.prompt import Prompt
from spikeloop.shell.scope import Scope, translate
from spikeloop.shell.sessions import Server


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("script", nargs="?", metavar="SCRIPT", help="run this file instead of a prompt; - is stdin")
    add("-i", "--interactive", action="store_true", help="go on to the prompt after the script")
    add("--session", metavar="NAME", help="what `session` and `net` stand for; else the only one")
    _flags.add_connect_flags(parser)


def run(flags: argparse.Namespace) -> None:
    server = Server(_flags.client_of(flags))
    if flags.session is None:
        server.client.sessions()  # Says now if there is no server.
    else:
        server.client.session(flags.session)
    scope = Scope(server, flags.session)
    scope["__builtins__"] = vars(builtins)
    if flags.script is not None:
        _run_script(flags.script, scope)
    if flags.script is None or flags.interactive:
        Prompt(scope).run()


def _run_script(path: str, scope: Scope) -> None:
    data = sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()
    try:
        source = data.decode("utf-8-sig").replace("\r\n", "\n")
        compiled = compile(translate(source), path, "exec")
    except SyntaxError as error:
        raise InvalidArgumentError(f"{path}:{error.lineno}: {error.msg}") from None
    except ValueError:
        raise InvalidArgumentError(f"{path} is not text in UTF-8") from None
    try:
        exec(compiled, scope)
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = [frame.lineno for frame in frames if frame.filename == path][-1]
        theirs = isinstance(error, UserError) or not isinstance(error, SpikeloopError | OSError)
        kind = InvalidArgumentError if theirs else SpikeloopError
        raise kind(f"{path}:{line}: {type(error).__name__}: {error}") from None
