"""Plays tests/contract/scenario.json, as docs/reference/protocol.md describes it."""

import contextlib
import json

import numpy as np
import pytest
import xxhash

import spikeloop
from relay import Relay
from spikeloop.host import Body, Frame, Host
from spikeloop.recording import Recording
from support import ROOT, program

SCENARIO = json.loads((ROOT / "tests/contract/scenario.json").read_text())
SPIKE = np.dtype([("tick", "<i4"), ("channel", "<i4"), ("weight", "<f4")])
ERRORS = {"INVALID_ARGUMENT": spikeloop.InvalidArgumentError}
STEPS = {spikeloop.Fault: "fault", spikeloop.ClearFaults: "clear", spikeloop.Swap: "swap"}


def spikes_of(action):
    rows = [(tick, channel, k) for k, own in enumerate(action) for tick, channel in own]
    ticks, channels, replicas = np.reshape(rows, (-1, 3)).T
    return spikeloop.Spikes(ticks, channels, replicas=replicas)


def digested(digests, action, frame):
    for line in (action, frame.sensors, frame.stimulation, frame.rewards, frame.punishments):
        for k, digest in enumerate(digests):
            own = line.of_replica(k)
            table = np.rec.fromarrays([own.ticks, own.channels, own.weights], dtype=SPIKE)
            digests[k] = xxhash.xxh64_intdigest(table.tobytes(), digest)


class Wheel(Body):
    """The scenario's body, which goes round its list of frames."""

    def __init__(self, frames):
        self.frames = frames

    def configure(self, settings):
        self.gain = settings["gain"]

    def start(self, seed):
        self.place = seed
        return self.step(spikeloop.Spikes())

    def step(self, actuators):
        frame = self.frames[self.place % len(self.frames)]
        self.place += 1
        echo = zip(actuators.ticks, actuators.channels, strict=True)
        rewards, punishments = (np.reshape(frame[x], (-1, 2)).T for x in ("rewards", "punishments"))
        return Frame(
            sensors=spikes_of([[*frame["sensors"], *echo]]),
            stimulation=spikeloop.Spikes(frame["stimulation"]),
            rewards=spikeloop.Spikes(rewards[0], weights=self.gain * rewards[1]),
            punishments=spikeloop.Spikes(punishments[0], weights=punishments[1]),
            terminated=frame["end"] == "terminated",
            truncated=frame["end"] == "truncated",
            metrics={"score": frame["score"]} if "score" in frame else {},
        )


def host_of(client, body):
    gain = spikeloop.SettingSpec("gain", "number", live=True, **body["gain"])
    ports = (tuple(spikeloop.Port(**port) for port in body[x]) for x in ("sensors", "actuators"))
    offer = spikeloop.BodyDescription(body["kind"], *ports, body["frame_ticks"], specs=(gain,))
    return Host(client, offer, lambda: Wheel(body["frames"]))


def summary_of(history):
    return {
        "phases": [
            {
                "name": phase.name,
                "samples": len(phase.ticks),
                "tick": phase.ticks[-1],
                "rewards": phase.rewards[-1],
                "punishments": phase.punishments[-1],
                "score": phase.metric("score"),
                "surprisal": np.nansum(phase.surprisal_frames * phase.surprisal_mean),
            }
            for phase in history.phases
        ],
        "events": [f"{STEPS[type(e.event)]} {e.frame} {e.tick} {e.epoch}" for e in history.events],
        "findings": [
            f"{f.kind} {f.target} {f.response} {f.noticed_tick} {f.tick}" for f in history.findings
        ],
    }


class Runner:
    """Has a method for each kind of step. Over gRPC, its agent goes through the relay."""

    def __init__(self, client, relay, folder, spec):
        self.client, self.relay, self.folder = client, relay, folder
        self.session = client.create_session(
            spec["kind"], spec["settings"], seed=int(spec["seed"]), replicas=spec["replicas"]
        )
        self._attach()
        self.digests, self.breaks = [0] * spec["replicas"], 0
        self.terminated = self.link.observation.terminated.astype(int)
        digested(self.digests, spikeloop.Spikes(), self.link.observation)

    def close(self):
        self.link.close()

    def _attach(self):
        way = (
            spikeloop.Client(self.relay.address, shared_memory=False) if self.relay else self.client
        )
        self.relayed = way.session(self.session.name)
        self.link = self.relayed.attach(save_state=lambda: b"%d" % self.link.observation.frame)

    def do_act(self, frames, actions, surprisal=None):
        surprisals = surprisal and [surprisal] + [None] * (len(self.digests) - 1)
        for i in range(frames):
            action = spikes_of(actions[i % len(actions)])
            digested(self.digests, action, self.link.step(action, surprisal=surprisals))
            self.terminated += self.link.observation.terminated

    def do_fault(self, **fault):
        self.session.add_fault(**fault)

    def do_clear(self, id):
        self.session.clear_faults(id)

    def do_swap(self, kind, settings):
        self.session.swap(kind, settings)

    def do_refuse(self, action, code, says):
        with pytest.raises(ERRORS[code]) as refusal:
            self.link.step(spikes_of(action))
        assert says in str(refusal.value)

    def do_reconnect(self):
        if self.relay:
            self.relay.lose_next = "request"
            self.breaks += 1
        else:
            self.link._stream.conversation.cancel()

    def do_find(self, **finding):
        self.link.report_finding(**finding)

    def do_history(self, replica, expected):
        assert summary_of(self.session.history(replica)) == expected

    def do_record(self):
        self.recorder = self.session.record(self.folder / "recording", hold=True)

    def do_replay(self, frames, events):
        self.recorder.close()
        said = program("replay", self.folder / "recording").stdout
        assert said.startswith(f"all {frames} frames match, with {events} event")
        assert "cut off" not in said
        assert len(Recording.read(self.folder / "recording").events) == events

    def do_restore(self, agent):
        before, path = self.link.observation, self.folder / "checkpoint"
        self.relayed.save().write(path)
        self.link.close()
        self.session.close()
        assert spikeloop.Checkpoint.read(path).agent == agent.encode()
        self.session = self.client.restore(path)
        self._attach()
        assert self.link.observation.frame == before.frame


@pytest.mark.every_transport
@pytest.mark.parametrize("part", [SCENARIO, SCENARIO["hosted"]], ids=["built_in", "hosted"])
def test_the_scenario_ends_as_in_every_client(client, transport, tmp_path, part):
    assert SCENARIO["version"] == 1
    with (
        host_of(client, part["body"]) if "body" in part else contextlib.nullcontext(),
        contextlib.closing(Relay(client.address))
        if transport == "grpc"
        else contextlib.nullcontext() as relay,
        contextlib.closing(Runner(client, relay, tmp_path, part["session"])) as runner,
    ):
        for step in part["steps"]:
            arguments = dict(step)
            getattr(runner, f"do_{arguments.pop('do')}")(**arguments)

    last = runner.link.observation
    assert (relay.losses if relay else 0, runner.link.transport) == (runner.breaks, transport)
    assert part["expected"] == {
        "frame": last.frame,
        "tick": last.tick,
        "epoch": last.epoch,
        "sensor_channels": len(last.body.sensor_names),
        "terminated": runner.terminated.tolist(),
        "digests": [f"{digest:016x}" for digest in runner.digests],
    }
    assert list(runner.session.info().digests) == part["expected"]["digests"]
