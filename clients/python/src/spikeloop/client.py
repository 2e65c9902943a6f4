"""The client, which connects to a server and creates or finds its sessions."""

import os
from collections.abc import Iterable

from spikeloop._base import checks
from spikeloop._base.closing import Closing
from spikeloop._convert import messages
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport import access
from spikeloop._transport.address import DEFAULT_ADDRESS, Address
from spikeloop._transport.connection import Connection, chunks_of
from spikeloop._transport.embedded import EMBEDDED, EmbeddedConnection
from spikeloop._transport.remote import Endpoint, RemoteConnection
from spikeloop.bodies import BodyDescription, Catalog, Settings
from spikeloop.checkpoint import Checkpoint, encode
from spikeloop.errors import InvalidArgumentError
from spikeloop.events import Event
from spikeloop.session import Session
from spikeloop.status import SessionInfo


class Client(Closing):
    """A connection to the server at `address`, which is HOST:PORT, unix:PATH or "embedded".

    The embedded server lives in this process, and all its clients here share it. It needs the
    package spikeloop-engine. With that package, an agent also steps a server on the same machine
    through shared memory, unless `shared_memory` is false.

    With `tls`, the client encrypts the connection and trusts the system's certificates. With
    `tls_ca`, it trusts the certificates in that file instead. `token` is the server's access token,
    and is by default taken from the environment variable SPIKELOOP_TOKEN. The client sends a token
    to another machine only over TLS, unless `insecure` is true.

    The client connects when it is first used. Threads may share it, and it can be pickled.
    """

    def __init__(
        self,
        address: str = DEFAULT_ADDRESS,
        *,
        tls: bool = False,
        tls_ca: str | os.PathLike[str] | None = None,
        token: str | None = None,
        insecure: bool = False,
        shared_memory: bool = True,
    ) -> None:
        self._connection: Connection
        if isinstance(address, str) and address == EMBEDDED:
            if tls or tls_ca is not None:
                raise InvalidArgumentError("the embedded server has no connection to encrypt")
            self._connection = EmbeddedConnection()
            return
        roots = None if tls_ca is None else access.read_pem(tls_ca)
        endpoint = Endpoint(
            Address.parse(address),
            tls=tls or tls_ca is not None,
            roots=roots or (access.system_roots() if tls else None),
            token=access.resolve_token(token),
        )
        if endpoint.token and not (endpoint.tls or endpoint.address.is_local or insecure):
            raise InvalidArgumentError(
                f"the token would travel to {address} unencrypted; use TLS, or allow it with the "
                "option 'insecure'"
            )
        self._connection = RemoteConnection(endpoint, shared_memory)

    def __repr__(self) -> str:
        return f"Client({self.address!r})"

    @property
    def address(self) -> str:
        return self._connection.address

    def catalog(self) -> Catalog:
        """Returns the kinds of body and of fault that the server offers, with their settings."""
        reply = self._connection.call("GetCatalog", pb.GetCatalogRequest(), pb.Catalog)
        return messages.read_catalog(reply)

    def describe(self, body: str, settings: Settings | None = None) -> BodyDescription:
        """Returns the channels and metrics that this kind of body has with these settings."""
        spec = messages.write_body_spec(body, settings)
        return messages.read_body(self._connection.call("DescribeBody", spec, pb.BodyDescription))

    def create_session(
        self,
        body: str,
        settings: Settings | None = None,
        *,
        name: str | None = None,
        seed: int | None = None,
        replicas: int = 1,
        timeline: Iterable[tuple[int, Event]] = (),
    ) -> Session:
        """Creates a session with this kind of body. The name and the seed are random by default.

        The session holds `replicas` independent copies of the body, which step together. Replica k
        behaves as the body of a session with the seed `seed + k` would. `timeline` schedules events
        as pairs (tick, event). Each takes effect before the first frame that starts at or after its
        tick.
        """
        spec = pb.SessionSpec(
            name=checks.session_name(name),
            body=messages.write_body_spec(body, settings),
            seed=checks.seed(seed),
            replicas=checks.integer("replicas", replicas, least=1),
            timeline=map(messages.write_scheduled_event, timeline),
        )
        info = self._connection.call("CreateSession", spec, pb.SessionInfo)
        return Session(self._connection, info.name)

    def session(self, name: str) -> Session:
        """Returns the existing session of this name, or raises NotFoundError."""
        session = Session(self._connection, checks.text("the session's name", name))
        session.info()
        return session

    def sessions(self) -> list[SessionInfo]:
        """Returns the state of every session on the server, sorted by name."""
        infos = self._connection.stream("ListSessions", pb.ListSessionsRequest(), pb.SessionInfo)
        return [messages.read_session_info(info) for info in infos]

    def restore(
        self, checkpoint: Checkpoint | str | os.PathLike[str], *, name: str | None = None
    ) -> Session:
        """Creates a session from a checkpoint, which is given as an object or as a file's path."""
        if not isinstance(checkpoint, Checkpoint):
            checkpoint = Checkpoint.read(checkpoint)
        name = checks.session_name(name)
        requests = (
            pb.RestoreSessionRequest(name=name, checkpoint=chunk)
            for chunk in chunks_of(encode(checkpoint))
        )
        self._connection.upload("RestoreSession", requests, pb.SessionInfo)
        return Session(self._connection, name)

    def close(self) -> None:
        """Closes the connection, which the next call opens again.

        Sessions, session links and recorders are not affected.
        """
        self._connection.close()
