"""`python -m spikeloop host`."""

import argparse
import contextlib
import json
import math
from collections.abc import Callable, Iterator
from typing import Any

from spikeloop import _extras, _flags
from spikeloop.errors import InvalidArgumentError
from spikeloop.host.coding import PRESETS, Coding
from spikeloop.host.gym import Episode, GymOffer
from spikeloop.host.serving import Host

with _extras.needs("gym"):
    import gymnasium


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("env", metavar="ENV", help="an id such as CartPole-v1, or MODULE:ID to import it first")
    add("--name", help="the body's name on the server; by default the id")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--set", metavar="NAME=VALUE", help="a setting of the coding; see --show", **repeated)
    add("--show", action="store_true", help="print the coding and the channels, and end")
    add("--argument", metavar="NAME=JSON", help="for gymnasium.make", **repeated)
    add(
        "--attribute",
        metavar="NAME=MIN,MAX",
        help="let faults change this attribute of the environment",
        **repeated,
    )
    add("--episodes", metavar="FILE", help="a new CSV file, for a row about each episode")
    add("--capacity", type=int, metavar="N", help="the most instances at once; 1 for a machine")
    add(
        "--retry-for",
        type=float,
        default=math.inf,
        metavar="SECONDS",
        help="give up on a lost server after this long; by default never",
    )
    _flags.add_connect_flags(parser)


def run(flags: argparse.Namespace) -> None:
    arguments = {name: _json(text) for name, text in _pairs("--argument", flags.argument).items()}
    spans = {
        name: _span(name, text) for name, text in _pairs("--attribute", flags.attribute).items()
    }
    coding = PRESETS.get(flags.env, Coding()).changed(_pairs("--set", flags.set))

    def make_env() -> gymnasium.Env[Any, Any]:
        try:
            return gymnasium.make(flags.env, **arguments)
        except (gymnasium.error.Error, ModuleNotFoundError, TypeError) as error:
            raise InvalidArgumentError(f"cannot make {flags.env!r}: {error}") from None

    with _episode_log(flags.episodes) as log, contextlib.suppress(KeyboardInterrupt):
        offer = GymOffer(make_env, coding, kind=flags.name, attributes=spans, on_episode=log)
        if flags.show:
            _show(offer)
            return
        client = _flags.client_of(flags)
        options = {"capacity": flags.capacity, "retry_for": flags.retry_for}
        Host(client, offer.description, offer.make, **options).run()


def _pairs(flag: str, assignments: list[str]) -> dict[str, str]:
    pairs = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InvalidArgumentError(f"{flag} {assignment!r}: expected NAME=VALUE")
        pairs[name.strip()] = value.strip()
    return pairs


def _json(text: str) -> Any:
    """Anything else is a string, apart from Python's spellings, which must not pass for one."""
    try:
        return json.loads({"True": "true", "False": "false", "None": "null"}.get(text, text))
    except ValueError:
        return text


def _span(name: str, text: str) -> tuple[float, float]:
    try:
        least, greatest = map(float, text.split(","))
    except ValueError:
        raise InvalidArgumentError(f"--attribute {name}: expected MIN,MAX, not {text!r}") from None
    return least, greatest


@contextlib.contextmanager
def _episode_log(path: str | None) -> Iterator[Callable[[Episode], None] | None]:
    if path is None:
        yield None
        return
    with open(path, "a", buffering=1) as file:
        if file.tell() > 0:
            raise InvalidArgumentError(f"{path} exists already; remove it, or name another file")

        def log(episode: Episode) -> None:
            if file.tell() == 0:
                file.write("seed,episode,steps,return,terminated\n")
            row = (episode.seed, episode.number, episode.steps, episode.total_reward)
            print(*row, int(episode.terminated), sep=",", file=file)

        yield log


def _show(offer: GymOffer) -> None:
    body = offer.description
    for line, ports in (("sensors", body.sensors), ("actuators", body.actuators)):
        print(f"{line}: " + ", ".join(f"{port.name} ({port.size})" for port in ports))
    for name, value, meaning in offer.coding.describe():
        print(f"{name + '=' + value:<28}  {meaning}")
