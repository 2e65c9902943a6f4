"""What a study takes for the truth about a fault is what the program really does."""

import pytest

from spikeloop import Fault, Swap
from spikeloop.study._records.job import FaultSpan, Outcome
from spikeloop.study._truth.channels import named_by, struck_by
from spikeloop.study._truth.timeline import with_truth


def always_firing(client, target, settings, seed, swaps):
    """With their own rate at 0, the robot's sensors fire only where they are stuck."""
    body = "soccer", {"sensor_rate": 0}
    events = [*[Swap(*body)] * swaps, Fault("stuck", target, settings)]
    with client.create_session(*body, seed=seed, timeline=[(0, e) for e in events]) as session:
        frame = session.attach().observation
        return [f"sensor/{channel}" for channel in frame.sensor_counts()[0].nonzero()[0]]


@pytest.mark.parametrize(
    ("target", "share", "pick", "seed", "swaps"),
    [
        ("sensor", "0.3", "0", 101, 0),
        ("sensor", "0.05", "7", 2**64 - 1, 0),
        ("sensor/wall", "0.625", "1e1", 0, 1),
        ("sensor/heading/9-12, ball,3,30-33", ".5", "0", 5, 2),
        ("sensor/left_wheel/10,0-2", "1", "0", 5, 0),
    ],
)
def test_the_channels_are_those_that_the_program_strikes(client, target, share, pick, seed, swaps):
    settings = {"share": share, "pick": pick}
    struck = struck_by({"target": target, **settings}, client.describe("soccer"), seed, swaps)
    assert struck and set(struck) == set(always_firing(client, target, settings, seed, swaps))


def test_a_target_that_the_body_lacks_names_nothing(client):
    body = client.describe("grid")
    assert named_by("actuator/right,left", body) == ["actuator/1", "actuator/0"]
    assert (named_by("reward", body), named_by("body/mass", body)) == (["reward/0"], ["body/mass"])
    for target in ("", "eye", "sensor/", "sensor/18", "sensor/agent/9", "sensor/3-1", "sensor/0,x"):
        assert named_by(target, body) == []


def test_a_fault_acts_as_its_schedule_and_the_later_events_say():
    def fault(name, **schedule):
        unscheduled = dict.fromkeys(("from", "after", "duration", "period", "burst", "ramp"), "0")
        return {"fault": {"id": name, "kind": name, **unscheduled, **schedule}}

    body = {"frame_ticks": "20"}
    first = [fault("brief", after="1e2", duration="2_00"), fault("cleared", ramp="300")]
    second = [{"clear": "cleared"}, fault("periodic", period="50"), fault("late", after="5000")]
    phases = [first, second, [{"swap": body}, fault("last", **{"from": "2500"})]]
    config = {"body": body, "timeline": [{"ticks": "1000", "events": each} for each in phases]}
    outcome = with_truth(Outcome(), config, None)
    assert outcome.swaps == (2000,)
    assert sorted(outcome.faults) == [
        FaultSpan(0, 300, 1000, "cleared"),
        FaultSpan(100, 100, 300, "brief"),
        FaultSpan(1000, 2000, 2000, "periodic"),
        FaultSpan(2500, 2500, 3000, "last"),
    ]
