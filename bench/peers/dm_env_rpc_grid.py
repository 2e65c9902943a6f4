"""The Python grid behind dm_env_rpc, in another process. One request steps all the copies."""

import contextlib
import json
import multiprocessing
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.connection import Connection
from typing import Any

import grpc
import numpy as np
from dm_env_rpc.v1 import connection, dm_env_rpc_pb2, dm_env_rpc_pb2_grpc, tensor_utils
from numpy.typing import NDArray

from bench.peers.grid import Grid, Step, frames_per_second

ACTION, OBSERVATION, REWARD = 1, 1, 2


class Environment:
    def Process(self, requests: Iterator[Any], _context: Any) -> Iterator[Any]:
        grids = [Grid(seed) for seed in range(64)]
        for request in requests:
            actions = tensor_utils.unpack_tensor(request.step.actions[ACTION]).tolist()
            observations, rewards = zip(*map(Grid.step, grids, actions), strict=True)
            tensors = {
                OBSERVATION: tensor_utils.pack_tensor(np.array(observations)),
                REWARD: tensor_utils.pack_tensor(np.array(rewards)),
            }
            step = dm_env_rpc_pb2.StepResponse(state=dm_env_rpc_pb2.RUNNING, observations=tensors)
            yield dm_env_rpc_pb2.EnvironmentResponse(step=step)


def serve(parent: Connection) -> None:
    server = grpc.server(ThreadPoolExecutor(2))
    dm_env_rpc_pb2_grpc.add_EnvironmentServicer_to_server(Environment(), server)
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    parent.send(port)
    parent.poll(None)
    server.stop(0)


@contextlib.contextmanager
def served() -> Iterator[int]:
    ours, theirs = multiprocessing.Pipe()
    server = multiprocessing.get_context("spawn").Process(target=serve, args=(theirs,), daemon=True)
    server.start()
    theirs.close()
    with ours:
        yield ours.recv()
    server.join()


@contextlib.contextmanager
def stepping() -> Iterator[Step]:
    options = [("grpc.enable_http_proxy", 0)]
    with served() as port, grpc.insecure_channel(f"127.0.0.1:{port}", options) as channel:
        stream = connection.Connection(channel)

        def step(actions: NDArray[np.int8]) -> object:
            request = dm_env_rpc_pb2.StepRequest(
                actions={ACTION: tensor_utils.pack_tensor(actions)},
                requested_observations=[OBSERVATION, REWARD],
            )
            return [
                tensor_utils.unpack_tensor(tensor)
                for tensor in stream.send(request).observations.values()
            ]

        yield step


def measure(replicas: int) -> float:
    with stepping() as step:
        return frames_per_second(step, replicas)


if __name__ == "__main__":
    print(json.dumps({"dm_env_rpc": measure(1), "dm_env_rpc64": measure(64)}))
