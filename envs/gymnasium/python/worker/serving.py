"""The worker's end of the pipes. worker_channel.h has the layout of a message.

The worker begins with H. The program then sends these, whose number is that of an instance:

    O  open, with JSON. The answer is D, the description.
    R  reset, with a seed. The answer is T.
    S  step, with the action. The answer is T.
    L  load, with a seed, a space and a saved state.
    A  set a live setting, with NAME=VALUE.
    P  send P, a picture as JSON, before the next T.
    C  close.

T holds the reward, the observation and the saved state, and its number is an `End`. In place of any
message may come M if this Python lacks a package, U if the config is to blame, or X if the
environment is. These hold the reason.
"""

from __future__ import annotations

import collections
import importlib
import json
import os
import signal
import struct
import sys
import traceback
from collections.abc import Callable
from typing import Any, NoReturn

from .task import End, Failure, Instance, Missing, Refusal, Task

REQUESTS, ANSWERS = 3, 4
HEADER = struct.Struct("<cQI")
TRANSITION = struct.Struct("<cQId")


def send(data: bytes) -> None:
    sent = os.write(ANSWERS, data)
    while sent < len(data):
        sent += os.write(ANSWERS, memoryview(data)[sent:])


def answer(kind: bytes, body: bytes) -> None:
    send(HEADER.pack(kind, 0, len(body)) + body)


def give_up(kind: bytes, reason: str) -> NoReturn:
    answer(kind, " ".join(reason.split())[:1000].encode(errors="replace"))
    sys.exit(1)


def open_task(request: dict[str, Any]) -> Task:
    library = "mujoco" if "model" in request else "gymnasium"
    try:
        importlib.import_module(library)
    except Exception as error:
        raise Missing(f"cannot import {library}: {error}") from None
    task: Task = importlib.import_module(f".{library}_task", __package__).OpenTask(request)
    return task


def serve(task: Task, take: Callable[[int], bytes]) -> None:
    instances: dict[int, Instance] = collections.defaultdict(task.make)
    lost: dict[int, int] = {}  # The seeds of the instances whose states did not fit.
    watched = False
    while len(header := take(HEADER.size)) == HEADER.size:
        kind, number, size = HEADER.unpack(header)
        body = take(size)
        if kind == b"C":
            if number in instances:
                instances.pop(number).close()
            continue
        instance = instances[number]
        if kind == b"A":
            instance.set(*body.decode().split("="))
        elif kind == b"L":
            seed, _, state = body.partition(b" ")
            if not instance.restore(state):
                lost[number] = int(seed)
        elif kind == b"P":
            watched = True
        else:
            if kind == b"R":
                end, reward, values = 0, 0.0, instance.reset(int(body))
            elif number in lost:
                end, reward, values = End.LOST, 0.0, instance.reset(lost.pop(number))
            else:
                end, reward, values = instance.step(body)
            if watched:
                watched = False
                answer(b"P", json.dumps(instance.draw()).encode())
            values += instance.save()
            send(TRANSITION.pack(b"T", end, 8 + len(values), reward) + values)
    for instance in instances.values():
        instance.close()


def main() -> None:
    for descriptor in (REQUESTS, ANSWERS):
        os.set_inheritable(descriptor, False)
    # A process that is not in the terminal's foreground may still have something to say.
    signal.signal(signal.SIGTTOU, signal.SIG_IGN)
    answer(b"H", b"")
    with open(REQUESTS, "rb") as requests:
        try:
            size = HEADER.unpack(requests.read(HEADER.size))[2]
            task = open_task(json.loads(requests.read(size)))
            answer(b"D", task.description)
            serve(task, requests.read)
        except Missing as missing:
            give_up(b"M", str(missing))
        except Refusal as refusal:
            give_up(b"U", str(refusal))
        except Failure as failure:
            give_up(b"X", str(failure))
        except Exception as error:
            traceback.print_exc()
            give_up(b"X", f"the environment raised {type(error).__name__}: {error}")
