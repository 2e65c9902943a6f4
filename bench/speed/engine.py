"""Stepping and learning inside Python, beside Gymnasium, EnvPool, gRPC and the program."""

import contextlib
import functools
import itertools
import statistics
import time
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np

import spikeloop.gym
from bench.common import PROGRAM, report, run
from bench.peers.grid import ACTUATORS
from bench.speed.comparison import Comparison, table_of, targets_of

ROUNDS = 15
ROUND_SECONDS = 0.3
REPLICAS = 64
GRID = "spikeloop/Grid-v0"
RUNS = {"adaptation": 5_000_000, "soccer": 2_000_000, "resilience": 200_000}
"""Shipped configs, each with the ticks that take about a second."""

Case = Callable[[], float]
"""Measures one round, and returns frames per second."""


def in_turns(cases: dict[str, Case]) -> dict[str, list[float]]:
    """The cases take turns, so that all meet the same changes in a shared machine's speed."""
    rates: dict[str, list[float]] = {name: [] for name in cases}
    for _ in range(ROUNDS):
        for name, case in cases.items():
            rates[name].append(case())
    return rates


def draws(count: int, *shape: int) -> Any:
    """Random choices, made in advance so that no case pays for them."""
    return np.random.default_rng(1).integers(count, size=(1000, *shape), dtype=np.int32)


def moves(*shape: int) -> Any:
    return np.eye(ACTUATORS, dtype=np.int8)[draws(ACTUATORS, *shape)]


def stepping(step: Callable[[Any], object], actions: Any, replicas: int = 1) -> Case:
    endless = itertools.cycle(list(actions))

    def one_round() -> float:
        start, frames = time.perf_counter(), 0
        while (seconds := time.perf_counter() - start) < ROUND_SECONDS:
            for action in itertools.islice(endless, 100):
                step(action)
            frames += 100 * replicas
        return frames / seconds

    return one_round


def episodes(env: gymnasium.Env[Any, Any], actions: Any) -> Case:
    """The resets between episodes count too."""
    env.reset(seed=1)

    def step(action: Any) -> None:
        _, _, terminated, truncated, _ = env.step(action)
        if terminated or truncated:
            env.reset()

    return stepping(step, actions)


def vector(envs: Any, actions: Any) -> Case:
    envs.reset()
    return stepping(envs.step, actions, len(actions[0]))


def linked(address: str, transport: str, stack: contextlib.ExitStack) -> Case:
    client = spikeloop.Client(address, shared_memory=transport == "shm")
    link = stack.enter_context(client.create_session("grid", seed=1).attach())
    if link.transport != transport:
        raise SystemExit(f"the link goes over {link.transport}, and not over {transport}")
    return stepping(link.step, moves())


def in_python(config: str) -> float:
    """The whole call counts, with the reading of the config and the making of the result."""
    start = time.perf_counter()
    result = spikeloop.run(config, ticks=RUNS[config], progress=False)
    seconds = time.perf_counter() - start
    with spikeloop.Client("embedded").restore(result.checkpoint) as session:
        return session.info().frames / seconds


def in_program(config: str) -> float:
    """Only the loop counts, and neither the program's start nor the writing of its files."""
    return run(config, "--transport", "embedded", "--ticks", str(RUNS[config])).frames_per_second


def report_on(frames_per_second: dict[str, list[float]]) -> None:
    rate = {name: statistics.median(rounds) for name, rounds in frames_per_second.items()}
    cartpole = "Gymnasium's `CartPole-v1`", rate["cartpole"]
    lake = "EnvPool's `FrozenLake-v1`", rate["lake"]
    lakes = "EnvPool's `FrozenLake-v1`, 64", rate["lake64"]
    grpc = "The same over gRPC", rate["grpc"]
    steps = [
        Comparison("`gymnasium.make`, embedded", rate["env"], *cartpole, most_time=1),
        Comparison("`gymnasium.make`, embedded", rate["env"], *lake, least_speed=5),
        Comparison("`make_vec`, embedded, 64 grids", rate["vector"], *lakes, least_speed=2),
        Comparison("The same, with 10 × 10 grids", rate["large_vector"], *lakes),
        Comparison("`link.step` over shared memory", rate["shm"], *grpc, least_speed=8),
        Comparison("`link.step`, embedded", rate["embedded"], *grpc),
    ]
    runs = [
        Comparison(
            f'`spikeloop.run("{config}")`',
            rate[f"python {config}"],
            "The program, embedded",
            rate[f"program {config}"],
            least_speed=0.95,
        )
        for config in RUNS
    ]
    tables = table_of("frame", steps), table_of("frame", runs)
    report("engine", frames_per_second, *tables, targets=targets_of(steps + runs))


def main() -> None:
    import envpool  # The tests of `report_on` run without it.

    def lakes(count: int) -> Case:
        return vector(envpool.make_gymnasium("FrozenLake-v1", num_envs=count), draws(4, count))

    def grids(**settings: Any) -> Case:
        envs = gymnasium.make_vec(GRID, REPLICAS, address="embedded", **settings)
        return vector(envs, moves(REPLICAS))

    with contextlib.ExitStack() as stack:
        address = stack.enter_context(spikeloop.LocalServer(binary=PROGRAM)).address
        cases: dict[str, Case] = {
            "cartpole": episodes(gymnasium.make("CartPole-v1"), draws(2).tolist()),
            "env": episodes(gymnasium.make(GRID, address="embedded"), moves()),
            "lake": lakes(1),
            "lake64": lakes(REPLICAS),
            "vector": grids(),
            "large_vector": grids(size=10),
            "grpc": linked(address, "grpc", stack),
            "shm": linked(address, "shm", stack),
            "embedded": linked("embedded", "embedded", stack),
        }
        for config in RUNS:
            cases[f"python {config}"] = functools.partial(in_python, config)
            cases[f"program {config}"] = functools.partial(in_program, config)
        rates = in_turns(cases)
    report_on(rates)


if __name__ == "__main__":
    main()
