"""Reads and checks what guards a connection: a token, and the certificates to trust."""

import os
from pathlib import Path

from spikeloop.errors import InvalidArgumentError

TOKEN_VARIABLE = "SPIKELOOP_TOKEN"
_LONGEST_TOKEN = 4096
_LONGEST_FILE = 1 << 20


def resolve_token(given: str | None) -> str:
    """None stands for the environment's, and "" for no token."""
    if given is None:
        variable = os.environ.get(TOKEN_VARIABLE)
        return _checked_token(variable, TOKEN_VARIABLE) if variable else ""
    return "" if given == "" else _checked_token(given, "the token")


def read_token(path: str | os.PathLike[str]) -> str:
    return _checked_token(_read(path).decode("utf-8-sig", errors="replace"), os.fspath(path))


def read_pem(path: str | os.PathLike[str]) -> bytes:
    pem = _read(path)
    if b"-----BEGIN " not in pem:
        raise InvalidArgumentError(f"{os.fspath(path)} is not a PEM file")
    return pem


def _checked_token(text: object, origin: str) -> str:
    token = text.strip() if isinstance(text, str) else ""
    if not (0 < len(token) <= _LONGEST_TOKEN and token.isascii() and token.isprintable()):
        raise InvalidArgumentError(
            f"{origin} must hold one line of 1 to {_LONGEST_TOKEN} printable ASCII characters"
        )
    return token


def _read(path: str | os.PathLike[str]) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(_LONGEST_FILE)
    except OSError as error:
        raise InvalidArgumentError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
