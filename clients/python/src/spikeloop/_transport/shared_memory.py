"""An Attach call whose steps go through shared memory, if the server can offer that."""

import math
import time

from google.protobuf.message import Message

from spikeloop._engine import native
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport.connection import Conversation

_LOOK_SECONDS = 0.05  # Between two looks at the stream, which alone shows that the server has gone.


class SharedConversation(Conversation[pb.ServerMessage]):
    """Adds a lane to a gRPC stream. The stream still carries every message."""

    lane: "native.SharedLane | None"

    def __init__(self, stream: Conversation[pb.ServerMessage]) -> None:
        self._stream = stream
        self._offered: tuple[pb.ServerMessage, native.SharedLane] | None = None
        self._early: pb.ServerMessage | None = None  # It came before the lane said that it would.

    def send(self, request: Message) -> None:
        if isinstance(request, pb.AgentMessage) and request.HasField("hello"):
            request.hello.wants_shared_memory = True
        self._stream.send(request)
        if self.lane is not None:
            self.lane.redirect()

    def receive(self, deadline: float = math.inf) -> pb.ServerMessage | None:
        while (lane := self.lane) is not None and lane.pending:
            data = lane.collect(min(deadline - time.monotonic(), _LOOK_SECONDS))
            if data:
                return pb.ServerMessage.FromString(data)
            if data is None:
                self._early = self._early or self._stream.receive(0)
                if time.monotonic() >= deadline:
                    return None
        reply, self._early = self._early or self._stream.receive(deadline), None
        if reply is None:
            return None
        if self._offered is not None:  # The reply confirms the switch.
            (reply, self.lane), self._offered, self.transport = self._offered, None, "shm"
        elif reply.welcome.HasField("shared_memory"):
            offer = reply.welcome.shared_memory
            if lane := native.SharedLane.find(offer.pid, offer.fd, offer.nonce):
                self._offered = reply, lane
                self._stream.send(pb.AgentMessage(use_shared_memory=pb.Empty()))
                return self.receive(deadline)
        return reply

    def close(self) -> None:
        if (lane := self.lane) is not None:
            lane.block()
            if lane.busy or lane.pending:
                return self.cancel()
            lane.redirect()
        self._stream.close()

    def cancel(self) -> None:
        if self.lane is not None:
            self.lane.block()
        self._stream.cancel()
