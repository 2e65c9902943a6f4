"""Stepping from Python over gRPC, beside the tools that its users have, on the same 10x10 grid."""

import contextlib
import statistics

import gymnasium
import numpy as np
from numpy.typing import NDArray

import spikeloop.gym
from bench.common import PROGRAM, report
from bench.peers import gymnasium_grid
from bench.peers.grid import SIZE, Step, one_round
from bench.speed.comparison import Comparison, table_of, targets_of

ROUNDS = 15
REPLICAS = 64
GRID = "spikeloop/Grid-v0"


def over_link(client: spikeloop.Client, stack: contextlib.ExitStack) -> Step:
    link = stack.enter_context(client.create_session("grid", {"size": SIZE}, seed=1).attach())

    def step(actions: NDArray[np.int8]) -> object:
        frame = link.step(actions)
        return frame.sensor_counts(), frame.reward

    return step


def over_env(client: spikeloop.Client, stack: contextlib.ExitStack) -> Step:
    env = stack.enter_context(gymnasium.make(GRID, address=client, size=SIZE))
    env.reset(seed=1)

    def step(actions: NDArray[np.int8]) -> None:
        if any(env.step(actions[0])[2:4]):
            env.reset()

    return step


def over_vector(client: spikeloop.Client, stack: contextlib.ExitStack) -> Step:
    envs = gymnasium.make_vec(GRID, REPLICAS, address=client, size=SIZE)
    stack.callback(envs.close)
    envs.reset(seed=1)
    return envs.step


def report_on(frames_per_second: dict[str, list[float]]) -> None:
    rate = {name: statistics.median(rounds) for name, rounds in frames_per_second.items()}
    single = "dm_env_rpc", rate["dm_env_rpc"]
    vector = "`AsyncVectorEnv`, 64 copies", rate["gymnasium64"]
    found = [
        Comparison("`Link.step`", rate["link"], *single, least_speed=1),
        Comparison("`gymnasium.make`", rate["env"], *single, least_speed=1),
        Comparison("`gymnasium.make_vec`, 64 replicas", rate["vector64"], *vector, least_speed=10),
    ]
    report("python", frames_per_second, table_of("frame", found), targets=targets_of(found))


def main() -> None:
    from bench.peers import dm_env_rpc_grid  # The tests of `report_on` run without dm_env_rpc.

    with contextlib.ExitStack() as stack:
        # This one forks, so it comes before gRPC has threads.
        steps = {"gymnasium64": stack.enter_context(gymnasium_grid.stepping(REPLICAS))}
        server = stack.enter_context(spikeloop.LocalServer(binary=PROGRAM))
        client = spikeloop.Client(server.address, shared_memory=False)
        steps |= {
            "vector64": over_vector(client, stack),
            "link": over_link(client, stack),
            "dm_env_rpc": stack.enter_context(dm_env_rpc_grid.stepping()),
            "env": over_env(client, stack),
        }
        rates: dict[str, list[float]] = {name: [] for name in steps}
        for _ in range(ROUNDS):
            for name, step in steps.items():
                rates[name].append(one_round(step, REPLICAS if name.endswith("64") else 1))
    report_on(rates)


if __name__ == "__main__":
    main()
