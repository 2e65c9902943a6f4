"""The worlds that all streams of a gateway share. Each is a session, by the same name."""

import contextlib
import threading

from spikeloop._restart import Restarter
from spikeloop.bodies import Settings
from spikeloop.client import Client
from spikeloop.errors import NotFoundError, UnavailableError
from spikeloop.session import Session


class Worlds:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._created: dict[str, Session] = {}
        self._restarting = threading.Lock()

    def create(self, body: str, settings: Settings, seed: int | None) -> str:
        session = self._client.create_session(body, settings, seed=seed)
        self._created[session.name] = session
        return session.name

    def find(self, name: str) -> Session:
        return self._client.session(name)

    def restart(self, session: Session, restarter: Restarter, seed: int | None) -> int:
        # Two at once would lose the faults: the second could look while they are off.
        with self._restarting:
            return restarter.restart(session.info(), seed)

    def destroy(self, name: str) -> None:
        session = self._created.get(name)
        if session is None:
            raise NotFoundError(f"no world {name!r} has been created through this gateway")
        with contextlib.suppress(NotFoundError):
            session.close()
        self._created.pop(name, None)

    def destroy_all(self) -> None:
        with contextlib.suppress(UnavailableError):
            for name in list(self._created):
                self.destroy(name)
