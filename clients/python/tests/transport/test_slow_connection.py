"""Transfers that take longer than a ping may, through a relay of 1 Mbit/s."""

import contextlib
import dataclasses
import random
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import spikeloop
from relay import SlowRelay
from support import wait_until

STATE = random.Random(1).randbytes(1_400_000)  # 11 s, and a save bears 10 s of silence.


def restores(near, far, relay):
    empty = near.create_session("grid").save()
    restored = far.restore(dataclasses.replace(empty, agent=STATE))
    assert near.session(restored.name).save().agent == STATE


def saves(near, far, relay):
    session = near.create_session("grid")
    with session.attach() as link:
        link.save_state(STATE)
    assert far.session(session.name).save().agent == STATE


def sends_the_largest_action(near, far, relay):
    with far.create_session("grid").attach(retry_for=0) as link:
        assert link.step([32_768] * 4).frame == 1


def crowded_session(client):
    """Each of its frames has a megabyte of spikes."""
    session = client.create_session("grid", {"size": 11, "frame_ticks": 1000})
    session.add_fault("stuck", "sensor/agent")
    return session


def receives_a_large_frame(near, far, relay):
    with far.session(crowded_session(near).name).attach(retry_for=0) as link:
        assert link.observation.sensor_counts().sum() >= 121_000


def records(near, far, relay, path):
    session = near.create_session("grid")
    with far.session(session.name).record(path), session.attach() as link:
        for _ in range(8):
            link.step([32_768] * 4)
    assert relay.passed >= path.stat().st_size > 1_000_000


def gives_its_state_between_timeouts(near, far, relay):
    session, states = near.create_session("grid"), [b"", STATE]
    session.pause()
    with (
        ThreadPoolExecutor() as threads,
        far.session(session.name).attach(save_state=states.pop, retry_for=0) as link,
    ):
        saving, reasons = threads.submit(session.save), set()
        while not saving.done():
            began = time.monotonic()
            with pytest.raises(spikeloop.StepTimeoutError) as timeout:
                link.step(timeout=1)
            assert time.monotonic() - began < 8
            reasons.add(str(timeout.value))
        assert saving.result().agent == STATE
        assert any("state is still on its way" in reason for reason in reasons)
        session.resume()
        assert link.step().frame == 1


def notices_silence_in_a_transfer(near, far, relay):
    session = near.create_session("grid")
    with ThreadPoolExecutor() as threads, far.session(session.name).attach(retry_for=0) as link:
        sending = threads.submit(link.save_state, STATE)
        wait_until(lambda: relay.passed > 100_000)
        relay.silent = True
        assert isinstance(sending.exception(20), spikeloop.UnavailableError)
        wait_until(lambda: not session.info().attached)


def test_what_progresses_survives_and_what_falls_silent_does_not(client, tmp_path):
    def through_a_relay(case, *arguments):
        with contextlib.closing(SlowRelay(client.address, 125_000)) as relay:
            case(client, spikeloop.Client(relay.address, shared_memory=False), relay, *arguments)

    cases = [
        (restores,),
        (saves,),
        (sends_the_largest_action,),
        (receives_a_large_frame,),
        (records, tmp_path / "recording"),
        (gives_its_state_between_timeouts,),
        (notices_silence_in_a_transfer,),
    ]
    with ThreadPoolExecutor(len(cases)) as threads:  # At once, as they mostly wait.
        for outcome in [threads.submit(through_a_relay, *case) for case in cases]:
            outcome.result()
