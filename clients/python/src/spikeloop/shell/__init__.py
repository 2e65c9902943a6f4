"""Objects for exploring a running server, its sessions and their networks by hand.

`python -m spikeloop shell` opens a prompt with these objects. In Jupyter, begin with
`Server(Client(ADDR))`. See docs/guide/shell.md.
"""

from spikeloop.shell.network import Link, Network, NetworkLink, Neuron, Node, OwnNode
from spikeloop.shell.sessions import LiveSession, Server

__all__ = ["Link", "LiveSession", "Network", "NetworkLink", "Neuron", "Node", "OwnNode", "Server"]
