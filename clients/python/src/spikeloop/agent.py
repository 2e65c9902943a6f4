"""Reads and changes the agent that is attached to a session."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spikeloop._base import checks, limits
from spikeloop._convert import messages
from spikeloop._convert.probes import read_description
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop._transport.connection import Connection, error_of
from spikeloop.bodies import Settings
from spikeloop.events import AppliedEvent, Edit, Event
from spikeloop.probe import AgentDescription


class Agent:
    """Reads and edits the agent that is attached to a session. Get one from `Session.agent`.

    Each call goes to whichever agent is attached at that moment. It raises WrongStateError if no
    agent is attached, or if the agent does not answer such requests.
    """

    def __init__(self, connection: Connection, session: str) -> None:
        self._connection = connection
        self._session = session

    def describe(self) -> AgentDescription:
        """Returns the agent's settings and their declarations."""
        return read_description(self._ask(pb.AgentQuery(description=True), 0).description)

    def edit(self, settings: Settings) -> AppliedEvent[Event]:
        """Changes the agent's settings, which are named by paths such as "links.0.delay".

        If any change is refused, none is made. To change a list, such as "layers", give the whole
        list as JSON or YAML text.
        """
        return self._apply(messages.write_event(Edit(settings)))

    def weights(self, link: int = 0, *, replica: int = 0) -> NDArray[np.float32]:
        """Returns the weights of the network's link with this number.

        The array has the shape (source channels, kernels, target neurons). A large link is read in
        several requests, so pause the session if all weights must be from the same frame.
        """
        query = pb.AgentQuery(link=checks.integer("the link", link))
        pieces = []
        while True:
            part = self._ask(query, replica).weights
            pieces.append(np.array(part.values[:], np.float32))
            pieces[-1] = pieces[-1].reshape(-1, part.kernels, part.neurons)
            query.first_row += len(pieces[-1])
            if query.first_row >= part.rows or not part.values:
                return np.concatenate(pieces)

    def set_weights(self, link: int, weights: ArrayLike, *, replica: int | None = None) -> None:
        """Sets the weights of one of the network's links, by default in every replica.

        `weights` is anything that NumPy can broadcast to the shape that the method `weights`
        returns.
        """
        # Checked here too, or a late piece could fail after the others have been set.
        values = checks.weights(weights, self.weights(link, replica=replica or 0).shape)
        rows = max(1, limits.EDITED_WEIGHTS // values[0].size)
        for first in range(0, len(values), rows):
            piece = values[first : first + rows].ravel().tolist()
            part = pb.LinkWeights(link=link, first_row=first, values=piece)
            self._apply(pb.Event(edit_agent=pb.EditAgent(weights=part, replica=replica)))

    def _ask(self, query: pb.AgentQuery, replica: int) -> pb.AgentReport:
        replica = checks.integer("the replica", replica)
        request = pb.ProbeRequest(session=self._session, replica=replica, agent=query)
        reply = self._connection.call("Probe", request, pb.ProbeReply)
        if reply.HasField("agent_error"):
            raise error_of(reply.agent_error.code, reply.agent_error.message)
        return reply.agent

    def _apply(self, event: pb.Event) -> AppliedEvent[Event]:
        request = pb.ApplyEventRequest(session=self._session, event=event)
        reply = self._connection.call("ApplyEvent", request, pb.AppliedEvent)
        return messages.read_applied_events([reply])[0]
