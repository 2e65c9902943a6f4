"""The host, which offers a body to a server and runs its instances."""

import dataclasses
import logging
import math
import threading
import time
from collections.abc import Callable

from spikeloop._base import checks
from spikeloop._convert.messages import write_body
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport.connection import Conversation
from spikeloop.bodies import BodyDescription, MetricSpec
from spikeloop.client import Client
from spikeloop.errors import AlreadyExistsError, UnavailableError, WrongStateError
from spikeloop.host._instances import Instances
from spikeloop.host.body import Body

_log = logging.getLogger(__name__)

_FIRST_PAUSE = 0.02
_LONGEST_PAUSE = 2.0
_STALE_OFFER_SECONDS = 10.0
"""The server can take this long to miss a lost connection, which meanwhile holds the name."""


class Host:
    """Offers a kind of body to a server, and calls `make` for each replica that needs an instance.

    `capacity` is the most instances that may run at once, such as 1 for a real machine. If the
    description declares no metrics, the host adds the metric "score". If the connection breaks, the
    host tries to reconnect for `retry_for` seconds.

    Call `run` to serve in the calling thread. In a `with` block, the host serves in its own thread
    instead, and an error from that thread is raised when the block ends.
    """

    def __init__(
        self,
        client: Client,
        description: BodyDescription,
        make: Callable[[], Body],
        *,
        capacity: int | None = None,
        retry_for: float = math.inf,
    ) -> None:
        if not description.metrics:
            description = dataclasses.replace(description, metrics=(MetricSpec("score"),))
        self._client = client
        self._kind = description.kind
        self._instances = Instances(description, make)
        self._offer = pb.HostOffer(
            body=write_body(description),
            capacity=0 if capacity is None else checks.integer("capacity", capacity, least=1),
            saves_state=True,  # For a body that saves none, the server has none to give back.
        )
        self._retry_for = checks.seconds("retry_for", retry_for)
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None
        self._failure: BaseException | None = None

    def run(self) -> None:
        """Serves until `stop` is called. Raises any error of a body, and any refusal by
        the server.
        """
        self._serve(self._join())

    def stop(self) -> None:
        """Makes the host disconnect for good after the present step. Any thread may call it."""
        self._stopping.set()

    def __enter__(self) -> "Host":
        """Returns once the body is on offer."""
        if self._thread is not None:
            raise WrongStateError("a Host serves once; make another")
        self._thread = threading.Thread(target=self._serve_aside, args=[self._join()], daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()
        if self._thread is not None:
            self._thread.join()
        if self._failure is not None:
            raise self._failure

    def _serve_aside(self, conversation: Conversation[pb.HostRequest]) -> None:
        try:
            self._serve(conversation)
        except BaseException as failure:
            # Its sessions now wait, perhaps in the very block that is to raise this.
            _log.exception("the host of %s has failed", self._kind)
            self._failure = failure

    def _serve(self, conversation: Conversation[pb.HostRequest] | None) -> None:
        while conversation is not None:
            try:
                lost = self._converse(conversation)
            finally:
                conversation.close()
                self._instances.close()
            conversation = self._rejoin(lost) if lost else None

    def _converse(self, conversation: Conversation[pb.HostRequest]) -> UnavailableError | None:
        request = pb.HostRequest()
        while not self._stopping.is_set():
            answer = self._instances.answer(request)
            try:
                request = conversation.exchange(answer)
            except UnavailableError as lost:
                return lost
        return None

    def _join(self) -> Conversation[pb.HostRequest]:
        conversation = self._client._connection.converse("Host", pb.HostRequest)
        conversation.exchange(pb.HostMessage(offer=self._offer))
        _log.info("hosting %s on %s", self._kind, self._client.address)
        return conversation

    def _rejoin(self, lost: UnavailableError) -> Conversation[pb.HostRequest] | None:
        _log.warning("%s; trying to reconnect", lost)
        give_up = time.monotonic() + self._retry_for
        taken_since = math.inf
        pause = _FIRST_PAUSE
        while not self._stopping.wait(pause):
            pause = min(2 * pause, _LONGEST_PAUSE)
            try:
                return self._join()
            except UnavailableError:
                if time.monotonic() > give_up:
                    raise
            except AlreadyExistsError:
                taken_since = min(taken_since, time.monotonic())
                if time.monotonic() > taken_since + _STALE_OFFER_SECONDS:
                    raise
        return None
