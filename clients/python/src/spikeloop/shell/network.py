"""A session's agent: its settings, layers, components, links and neurons."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spikeloop._base import checks
from spikeloop._storage.earlier import keeping_file
from spikeloop._storage.files import write_file
from spikeloop.errors import InvalidArgumentError, NotFoundError
from spikeloop.probe import AgentDescription, OutlineNode
from spikeloop.session import Session
from spikeloop.shell import watching
from spikeloop.shell.live import Live, Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Value = str | int | float | bool
Item = dict[str, str]
Place = str | os.PathLike[str] | None

_CONTROLS = ("frozen", "silenced")
"""The session holds these, for any agent that attaches."""
_NODE_LISTS = ("components", "layers")


def _items(description: AgentDescription, name: str) -> list[Item]:
    items: dict[int, Item] = {}
    for path, text in description.settings.items():
        head, *rest = path.split(".")
        if head == name and len(rest) == 2:
            items.setdefault(int(rest[0]), {})[rest[1]] = text
    return [items[index] for index in sorted(items)]


def _values(
    description: AgentDescription, path: str, changes: Mapping[str, str] = {}
) -> dict[str, Value]:
    """The settings right under a path, in the types and the order of their declaration."""
    prefix = f"{path}." if path else ""
    pattern = f"{path.split('.')[0]}.*" if "." in path else path
    texts = {**description.settings, **changes}
    kind = texts.get(f"{prefix}kind", "")
    values: dict[str, Value] = {}
    for group in description.groups:
        for spec in group.specs if (group.path, group.kind) == (pattern, kind) else ():
            text = texts[prefix + spec.name]
            if spec.type in ("integer", "number"):
                values[spec.name] = int(float(text)) if spec.type == "integer" else float(text)
            else:
                values[spec.name] = (
                    text.lower() in ("true", "yes", "on") if spec.type == "flag" else text
                )
    return values


def _links(description: AgentDescription) -> list[Item]:
    """The links that are running: those of the settings, or those of the rule's own network."""
    if description.outline is None:
        return _items(description, "links")
    return [
        {"from": link.source, "to": link.target, "input": "sensory", "label": link.label}
        for link in description.outline.links
    ]


def _check_rewirable(description: AgentDescription) -> None:
    if description.outline is not None:
        rule = description.settings["rule"]
        raise InvalidArgumentError(f"the network of the rule {rule} cannot be rewired")


def _size(node: OutlineNode) -> int:
    return sum(port.size for port in node.ports)


def _name_of(end: "str | Node") -> str:
    return end if isinstance(end, str) else end._name


class Section(Live):
    """The agent's settings under one path. Assigning to one of them edits the running agent."""

    def __init__(self, session: Session, path: str = "") -> None:
        self._session = session
        self._path = path

    def _describe(self) -> AgentDescription:
        return self._session.agent.describe()

    def _locate(self, description: AgentDescription) -> str:
        return self._path

    def _settings(self, description: AgentDescription) -> Mapping[str, Value]:
        return _values(description, self._locate(description))

    def _title(self) -> str:
        return f"{self._session.name}.net.{self._path}".rstrip(".")

    def _members(self) -> Mapping[str, Any]:
        return self._settings(self._describe())

    def _set(self, name: str, value: Any) -> None:
        self._session.agent.edit({f"{self._locate(self._describe())}.{name}".lstrip("."): value})

    def _tables(self) -> Iterable[Table]:
        yield [("setting", "value"), *self._settings(self._describe()).items()]

    def _replace(self, lists: Mapping[str, list[Item]]) -> None:
        _check_rewirable(self._describe())
        self._session.agent.edit({name: json.dumps(items) for name, items in lists.items()})


class Network(Section):
    """The agent's network. Its members are its settings, rules, layers and components."""

    @property
    def links(self) -> list["NetworkLink"]:
        return [NetworkLink(self._session, i) for i in range(len(_links(self._describe())))]

    @property
    def kernels(self) -> list[Section]:
        count = len(_items(self._describe(), "kernels"))
        return [Section(self._session, f"kernels.{index}") for index in range(count)]

    def connect(
        self, source: "str | Node", target: "str | Node", **settings: Value
    ) -> "NetworkLink":
        """Adds a link whose weights are 0. To connect the body's sensors, use the source
        "sensors".
        """
        links = _items(self._describe(), "links")
        ends = {"from": _name_of(source), "to": _name_of(target)}
        self._replace({"links": [*links, ends | checks.settings(settings)]})
        return NetworkLink(self._session, len(links))

    def add_layer(
        self,
        name: str,
        source: "str | Node" = "sensors",
        target: "str | Node" = "motor",
        **settings: Value,
    ) -> "Node":
        """Adds a layer of neurons, with a link from `source` and a link to `target`."""
        return self._add("layers", {"name": name} | checks.settings(settings), source, target)

    def add_component(
        self,
        name: str,
        kind: str,
        source: "str | Node | None" = None,
        target: "str | Node" = "motor",
        **settings: Value,
    ) -> "Node":
        """Adds a component, which is a part without neurons, and links it to `target`.

        A kind such as "poisson" makes spikes by itself. A kind that has an input needs a `source`.
        """
        item = {"name": name, "kind": kind} | checks.settings(settings)
        return self._add("components", item, source, target)

    def export(self, path: str | os.PathLike[str]) -> None:
        """Writes a config for `spikeloop run`. An earlier file of that name is moved aside."""
        config = self._describe().config
        with keeping_file(Path(path)):
            write_file(Path(path), config.encode())

    def _add(
        self, kind: str, item: Item, source: "str | Node | None", target: "str | Node"
    ) -> "Node":
        description, name = self._describe(), item["name"]
        items, links = _items(description, kind), _items(description, "links")
        # It runs before its target, so that the link to that needs no delay.
        names = [*(other["name"] for other in items), _name_of(target)]
        items.insert(names.index(_name_of(target)), item)
        if source is not None:
            links.append({"from": _name_of(source), "to": name})
        self._replace({kind: items, "links": [*links, {"from": name, "to": _name_of(target)}]})
        return Node(self._session, name)

    def _settings(self, description: AgentDescription) -> Mapping[str, Value]:
        tuned = self._session.info().agent_settings
        return _values(description, "", {name: tuned[name] for name in _CONTROLS if name in tuned})

    def _members(self) -> Mapping[str, Any]:
        description = self._describe()
        paths = [group.path for group in description.groups if group.path.isidentifier()]
        nodes: dict[str, Live]
        if description.outline is None:
            names = [item["name"] for kind in _NODE_LISTS for item in _items(description, kind)]
            nodes = {name: Node(self._session, name) for name in [*names, "motor"]}
        else:
            nodes = {n.name: OwnNode(self._session, n.name) for n in description.outline.nodes}
        return {
            **{path: Section(self._session, path) for path in paths},
            **nodes,
            **self._settings(description),
        }

    def _set(self, name: str, value: Any) -> None:
        # The session would pass on any value of a control, so each is judged first.
        if name != "frozen":
            super()._set(name, value)
        elif not isinstance(value, bool | np.bool_):
            raise InvalidArgumentError(f"frozen is True or False, not {value!r}")
        if name in _CONTROLS:
            self._session.tune({name: value})

    def _tables(self) -> Iterable[Table]:
        description = self._describe()
        yield [("setting", "value"), *self._settings(description).items()]
        if outline := description.outline:
            nodes = ((node.name, _size(node), node.summary) for node in outline.nodes)
            yield [("node", "size", "summary"), *nodes]
            ends = ((i, k.source, k.target, k.label) for i, k in enumerate(outline.links))
            yield [("link", "from", "to", "label"), *ends]
            return
        yield [
            ("node", "kind", "size"),
            *((i["name"], i["kind"], i["channels"]) for i in _items(description, "components")),
            *((i["name"], "layer", i["neurons"]) for i in _items(description, "layers")),
            ("motor", "layer", description.settings["neurons"]),
        ]
        columns = ("from", "to", "delay", "input", "channels", "pattern")
        links = enumerate(_items(description, "links"))
        yield [("link", *columns), *((i, *(link[c] for c in columns)) for i, link in links)]


class Node(Section):
    """A layer or a component of the network. Index a layer to get one of its neurons."""

    def __init__(self, session: Session, name: str) -> None:
        super().__init__(session, name)
        self._name = name

    def remove(self) -> None:
        """Removes the node and its links. The remaining network must still be valid."""
        description = self._describe()
        kind = self._locate(description).split(".")[0]
        if not kind:
            raise InvalidArgumentError("a network cannot be without its motor layer")
        links = [i for i in _items(description, "links") if self._name not in (i["from"], i["to"])]
        others = [item for item in _items(description, kind) if item["name"] != self._name]
        self._replace({kind: others, "links": links})

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return super().__getitem__(key)
        return Neuron(self._session, self._name, range(self.neurons)[key])

    def _locate(self, description: AgentDescription) -> str:
        if self._name == "motor":
            return ""
        for kind in _NODE_LISTS:
            for index, item in enumerate(_items(description, kind)):
                if item["name"] == self._name:
                    return f"{kind}.{index}"
        raise NotFoundError(f"the network no longer has {self._name!r}")

    def _settings(self, description: AgentDescription) -> Mapping[str, Value]:
        values = super()._settings(description)
        own = ("neurons", "rule", "kappa") if self._name == "motor" else values.keys() - {"name"}
        return {name: value for name, value in values.items() if name in own}


class OwnNode(Live):
    """A part of a network that the rule runs itself. Index it to get one of its neurons."""

    def __init__(self, session: Session, name: str) -> None:
        self._session = session
        self._name = name

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            return super().__getitem__(key)
        return Neuron(self._session, self._name, range(_size(self._node()))[key])

    def _node(self) -> OutlineNode:
        outline = self._session.agent.describe().outline
        for node in outline.nodes if outline else ():
            if node.name == self._name:
                return node
        raise NotFoundError(f"the network no longer has {self._name!r}")

    def _title(self) -> str:
        return f"{self._session.name}.net.{self._name}"

    def _tables(self) -> Iterable[Table]:
        yield [("port", "size"), *((port.name, port.size) for port in self._node().ports)]


class NetworkLink(Section):
    """A link inside the network. It is known by its number, which drops if an earlier link goes."""

    def __init__(self, session: Session, index: int) -> None:
        super().__init__(session, f"links.{index}")
        self._index = index

    @property
    def weights(self) -> NDArray[np.float32]:
        """A read-only copy of the weights, in the shape (source channels, kernels, neurons).

        Assign to this property to change the weights.
        """
        weights = self._session.agent.weights(self._index)
        weights.flags.writeable = False
        return weights

    @weights.setter
    def weights(self, weights: ArrayLike) -> None:
        self._session.agent.set_weights(self._index, weights)

    def remove(self) -> None:
        links = _links(self._describe())
        del links[self._index]
        if not links:
            raise InvalidArgumentError("a network needs at least one link")
        self._replace({"links": links})

    def plot(self, path: Place = None) -> "Figure":
        """Plots the weights as one heat map for each kernel."""
        from spikeloop.shell import plots

        return plots.finish(plots.heat_maps(self.weights, self._title()), path)

    def _locate(self, description: AgentDescription) -> str:
        if self._index >= len(_links(description)):
            raise NotFoundError(f"the network no longer has a link {self._index}")
        return self._path

    def _settings(self, description: AgentDescription) -> Mapping[str, Value]:
        if description.outline is None:
            return super()._settings(description)
        self._locate(description)
        return _links(description)[self._index]

    def _set(self, name: str, value: Any) -> None:
        _check_rewirable(self._describe())
        super()._set(name, value)

    def _title(self) -> str:
        return f"{self._session.name}.net.links[{self._index}]"


Link = NetworkLink
"""An older name for `NetworkLink`, which programs may still use."""


class Neuron(Live):
    """One neuron of a layer."""

    def __init__(self, session: Session, layer: str, index: int) -> None:
        self._session = session
        self._layer = layer
        self._index = index

    @property
    def weights(self) -> NDArray[np.float32]:
        """A read-only copy of the neuron's weights, in the shape (channels, kernels).

        The channels of its incoming links follow each other. Assign to this property to change the
        weights.
        """
        parts = [weights[:, :, self._index] for weights in self._incoming().values()]
        weights = np.concatenate(parts) if parts else np.zeros((0, 0), np.float32)
        weights.flags.writeable = False
        return weights

    @weights.setter
    def weights(self, weights: ArrayLike) -> None:
        rest = np.broadcast_to(np.asarray(weights, np.float32), self.weights.shape)
        for link, whole in self._incoming().items():
            whole[:, :, self._index], rest = rest[: len(whole)], rest[len(whole) :]
            self._session.agent.set_weights(link, whole, replica=0)

    def potential(self, ticks: int = 500) -> NDArray[np.float32]:
        """Returns the neuron's potential at each of `ticks` ticks."""
        probe = watching.watch(self._session, ticks, (self._layer, self._index))
        if probe.activity is None:
            raise NotFoundError(str(probe.agent_error))
        return probe.activity.potential

    def plot(self, path: Place = None, ticks: int = 500) -> "Figure":
        """Plots the neuron's potential over `ticks` ticks."""
        from spikeloop.shell import plots

        return plots.finish(plots.potential(self.potential(ticks), self._title()), path)

    def _incoming(self) -> dict[int, NDArray[np.float32]]:
        agent = self._session.agent
        return {
            index: agent.weights(index)
            for index, link in enumerate(_links(agent.describe()))
            if (link["to"], link["input"]) == (self._layer, "sensory")
        }

    def _title(self) -> str:
        return f"{self._session.name}.net.{self._layer}[{self._index}]"

    def _tables(self) -> Iterable[Table]:
        own = {link: weights[:, :, self._index] for link, weights in self._incoming().items()}
        rows = ((link, w.shape, f"{w.min():.3g}", f"{w.max():.3g}") for link, w in own.items())
        yield [("link", "weights", "least", "greatest"), *rows]
