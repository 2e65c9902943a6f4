"""`python -m spikeloop gateway`."""

import argparse
import contextlib
import threading

from spikeloop._flags import add_connect_flags, client_of
from spikeloop.gateway.server import DEFAULT_LISTEN, Gateway


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--listen",
        metavar="HOST:PORT",
        default=DEFAULT_LISTEN,
        help="port 0 takes a free one; by default %(default)s",
    )
    parser.add_argument(
        "--expose",
        action="store_true",
        help="listen beyond loopback, although the gateway has neither TLS nor a token",
    )
    add_connect_flags(parser)


def run(flags: argparse.Namespace) -> None:
    with (
        Gateway(client_of(flags), flags.listen, expose=flags.expose) as gateway,
        contextlib.suppress(KeyboardInterrupt),
    ):
        print(f"listening on {gateway.address}", flush=True)
        threading.Event().wait()
