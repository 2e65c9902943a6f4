"""Runs a server as a child of this process."""

import os
import shutil
from collections.abc import Sequence

from spikeloop._base.child import Child
from spikeloop._transport import access
from spikeloop.errors import NotFoundError

_PROGRAM_VARIABLE = "SPIKELOOP_BINARY"
_READY = b"listening on "


class LocalServer(Child):
    """Starts `spikeloop serve`, by default on a free port, and returns once the server listens.

    `binary` is the path of the program. By default it is taken from the environment variable
    SPIKELOOP_BINARY, or else `spikeloop` is looked up on the PATH. If `state` names a folder, the
    server keeps its sessions there across restarts. `token` is the access token that clients must
    send, and is by default taken from SPIKELOOP_TOKEN. `args` are further flags for the program.

    The server ends when you call `close`. It never outlives this process, even if that is killed.
    """

    address: str
    """The address to give to a `Client`."""

    def __init__(
        self,
        listen: str = "127.0.0.1:0",
        *,
        binary: str | os.PathLike[str] | None = None,
        state: str | os.PathLike[str] | None = None,
        token: str | None = None,
        args: Sequence[str | os.PathLike[str]] = (),
    ) -> None:
        command = [find_program(binary), "serve", "--listen", listen]
        command += [os.fspath(word) for word in args]
        if state is not None:
            command += ["--state", os.fspath(state)]
        environment = {**os.environ, access.TOKEN_VARIABLE: access.resolve_token(token)}

        logs = "--log" in command
        super().__init__(
            command if logs else [*command, "--log", "none"], environment, _READY, logs
        )
        self.address = self._announced

    def __repr__(self) -> str:
        return f"LocalServer({self.address!r})"


def find_program(binary: str | os.PathLike[str] | None = None) -> str:
    """Returns the path of the program: `binary`, SPIKELOOP_BINARY or `spikeloop` on the PATH."""
    wanted = os.fspath(binary or os.environ.get(_PROGRAM_VARIABLE) or "spikeloop")
    found = shutil.which(wanted)
    if found is None:
        raise NotFoundError(
            f"there is no program {wanted!r}; build the server with scripts/setup.sh, and put "
            f"build/spikeloop on the PATH or in {_PROGRAM_VARIABLE}"
        )
    return os.path.abspath(found)
