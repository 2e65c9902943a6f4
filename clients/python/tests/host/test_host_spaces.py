"""Nested spaces, images and wide Boxes in hosted environments."""

import itertools

import numpy as np
import pytest
from gymnasium import spaces
from gymnasium.spaces import Box, Dict, Discrete, MultiBinary, MultiDiscrete, Tuple

import spikeloop
from host_support import Fixed, counts, offer_of, showing, started, taking
from spikeloop import Spikes
from spikeloop.host import Host, encoders
from spikeloop.host.gym import GymOffer
from spikeloop.spikes import SPIKES_PER_FRAME

HUGE = float(np.finfo(np.float32).max)
PHOTO = Box(0, 255, (96, 96, 3), np.uint8)


def sizes(ports):
    return {port.name: port.size for port in ports}


def all_counts(space, observation, **coding):
    offer = offer_of(showing(space, observation), **coding)
    return np.array(counts(offer.make().start(1), len(offer.description.sensor_names)))


def action_for(space, channels, **coding):
    env = taking(space)
    started(env, **coding)[0].step(Spikes([0] * len(channels), channels))
    assert space.contains(env.actions[0])
    return env.actions[0]


def test_each_part_of_an_observation_has_its_own_ports():
    arm = Tuple([Discrete(2, start=-1), MultiDiscrete([2, 3], start=[5, -2]), Box(0, 8, ())])
    space = Dict(arm=arm, bits=MultiBinary((2, 1)), place=Box(-1, 1, (2,)))
    observation = {"place": [0.5, -0.2], "bits": [[0], [1]], "arm": (0, [5, 0], 1.5)}
    assert sizes(offer_of(showing(space)).description.sensors) == {
        "arm.0": 2,
        "arm.1.0": 2,
        "arm.1.1": 3,
        "arm.2": 9,
        "bits": 2,
        "place": 64,
    }
    fired = all_counts(space, observation)
    assert fired[:18].tolist() == [0, 12, 12, 0, 0, 0, 12, 0, 6, 6, 0, 0, 0, 0, 0, 0, 0, 12]
    assert fired[18:] == pytest.approx(all_counts(space["place"], [0.5, -0.2]), abs=1)


@pytest.mark.parametrize(
    ("space", "exclusive"),
    [
        (Discrete(3), [True]),
        (Box(-1, 1, (2,)), [True] * 2),
        (Dict({"a b": Discrete(3), "a.b": Discrete(2), "keys": MultiBinary(2)}), [True] * 4),
        (MultiBinary(600), [False]),
    ],
)
def test_the_port_of_one_action_value_is_exclusive_and_a_punishment_costs_one(space, exclusive):
    body = offer_of(taking(space)).description
    assert [port.exclusive for port in body.actuators] == exclusive
    assert not any(port.exclusive for port in body.sensors)
    assert body.punishment_cost == 1


def test_each_part_of_an_action_is_decoded_from_its_own_ports():
    hand = Tuple([MultiBinary(2), Box(0, 8, (1,)), Box(0, 1, (0,))])
    space = Dict(
        gear=Discrete(3, start=7), hand=hand, keys=MultiDiscrete([[2, 3]], start=[[1, -4]])
    )
    action = action_for(space, [2, 4, 5, 7, 8, 8, 8, 9, 13])
    expected = {"gear": 9, "hand": ([1, 0], [6], []), "keys": [[1, -2]]}
    np.testing.assert_equal(action, expected)


def test_bounds_can_be_given_for_each_box():
    space = Tuple([Box(-np.inf, np.inf, (2,)), Discrete(1), Box(0, 1, (1,))])
    fired = all_counts(space, ([1, 2], 0, [1]), encoder="rate", low=0, high=(4, 2))
    assert fired.tolist() == [3, 6, 12, 6]


def random_space(random, depth=0):
    shape = tuple(random.integers(1, 4, random.integers(3)).tolist())
    start, kind = int(random.integers(-5, 5)), random.integers(8 if depth < 3 else 6)
    if kind >= 6:
        children = [random_space(random, depth + 1) for _ in range(random.integers(1, 4))]
        keys = ["-a b", "-a/b", "é" * 70]
        return Tuple(children) if kind == 6 else Dict(list(zip(keys, children, strict=False)))
    choices = random.integers(1, 5, shape or 1)
    return [
        Discrete(4, start=start),
        MultiDiscrete(choices, start=start + choices),
        MultiBinary(shape or 1),
        Box(start, start + 9, shape, np.int16),
        Box(start / 7, 0.9, shape, np.float64),
        Box(start, np.inf, shape),
    ][kind]


def test_a_server_takes_any_nesting_and_every_action_is_in_its_space(client):
    random = np.random.default_rng(1)
    pairs = [(random_space(random), random_space(random)) for _ in range(12)]
    pairs.append((Tuple([Box(0, 1)] * 600), MultiBinary(600)))
    pairs.append((Dict({f"{i:x<64}": Discrete(2) for i in range(510)}), Box(0, 1, (1,), bool)))
    for number, (seen, done) in enumerate(pairs):
        seen.seed(number)
        env = Fixed(seen, done, seen.sample())
        offer = GymOffer(lambda env=env: env, kind=f"body{number}")
        with (
            Host(client, offer.description, offer.make),
            client.create_session(f"body{number}") as session,
            session.attach() as link,
        ):
            for _ in range(3):
                link.step(random.integers(3, size=len(offer.description.actuator_names)))
        assert len(env.actions) == 3 and all(map(done.contains, env.actions))


@pytest.mark.parametrize(
    ("space", "kept"),
    [
        (PHOTO, 32 * 32 * 3),
        (Box(0, 255, (210, 160, 3), np.uint8), 42 * 32 * 3),
        (Box(0, 255, (210, 160), np.uint8), 70 * 54),
        (Box(0, 255, (84, 84), np.uint8), 84 * 84),
        (Box(0, 1, (3, 96, 96)), 3 * 32 * 32),
        (Box(-1, 1, (4, 84, 84, 3)), 4 * 17 * 17 * 3),
        (MultiBinary((200, 200)), 50 * 50),
    ],
)
def test_a_white_image_fits_a_frame(space, kept):
    white = getattr(space, "high", np.ones(space.shape))
    assert all_counts(space, white).tolist() == [12] * kept
    assert kept * 12 <= SPIKES_PER_FRAME


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_a_shrunk_image_keeps_places_and_colours(order):
    image, expected = np.zeros((96, 96, 3)), np.zeros((32, 32, 3))
    image[6:9, 30:34, 1] = 255
    expected[2, 10:12, 1] = 12, 4
    image, expected = image.transpose(order), expected.transpose(order)
    space = Dict(camera=Box(0, 255, image.shape, np.uint8), map=Box(0, 1, (10, 10)))
    fired = all_counts(space, {"camera": image, "map": np.ones((10, 10))})
    assert fired.tolist() == expected.ravel().tolist() + [12] * 100


@pytest.mark.parametrize("timing", ["regular", "poisson"])
@pytest.mark.parametrize("encoder", ["mixed", "population", "rate"])
def test_no_frame_passes_the_bound_that_the_coding_was_accepted_by(encoder, timing):
    random, env = np.random.default_rng(1), showing(Box(-1, 1, (3,)))
    for spread in (0, 0.25, 3):
        offer = offer_of(env, encoder=encoder, timing=timing, spread=spread, ramp=0.05, rate=0.33)
        for seed in range(30):
            env.observation = random.uniform(-2, 2, 3)
            assert len(offer.make().start(seed).sensors) <= offer.most_spikes


def test_many_replicas_of_an_image_share_the_limit(client, caplog):
    offer = offer_of(showing(PHOTO, PHOTO.high))
    with Host(client, offer.description, offer.make):
        frame = client.create_session("Fixed", replicas=8).attach().step()
    assert frame.sensor_counts().sum(axis=1).tolist() == [SPIKES_PER_FRAME // 8] * 8
    assert caplog.text.count("use fewer replicas") == 1


def test_an_encoder_of_ones_own_gets_the_values_of_all_parts():
    env = showing(Tuple([Discrete(2), Box(0, 4)]), (1, [1]))
    assert counts(GymOffer(lambda: env, encoder=encoders.Rate(3)).make().start(1), 3) == [0, 12, 3]


@pytest.mark.parametrize(
    ("env", "coding", "cause"),
    [
        (showing(Box(0, 1, (20_000,))), {}, "could send 240000 spikes"),
        (showing(Box(0, 1, (4, 5000))), {}, "could send 240000 spikes"),
        (showing(Box(0, 1)), {"channels": 2000, "frame_ticks": 1000}, "lower rate"),
        (showing(PHOTO), {"image_values": 30_000}, "could send 331776 spikes"),
        (showing(Discrete(2**40)), {}, "limit of 65536"),
        (showing(Tuple([Discrete(40_000)] * 2)), {}, "80000 sensor channels"),
        (taking(Box(0, 1, (20,))), {"levels": 4096}, "lower levels"),
        (showing(Dict()), {}, "has no values"),
        (showing(Dict(a=Discrete(2))), {"ignore": "b"}, "no part 'b'; it has: a"),
        (showing(spaces.Text(5)), {}, "--wrapper gymnasium.wrappers:FlattenObservation"),
        (showing(spaces.Sequence(Discrete(2))), {}, "Sequence.*--wrapper MODULE:CLASS"),
        (taking(Dict(a=Discrete(2), b=spaces.Text(5))), {}, "'b' of the action.*; convert"),
    ],
)
def test_what_cannot_be_hosted_is_refused_at_the_start(env, coding, cause):
    with pytest.raises(spikeloop.InvalidArgumentError, match=cause):
        offer_of(env, **coding)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("low", "high", "values", "coding"),
    [
        (100, np.inf, [100, 101, 150, 1e4, 1e7, np.inf], {}),
        (0, np.inf, [0, 0.5, 5, 100, 1e4], {}),
        (-100, np.inf, [-100, -50, 0, 1, 1e4], {}),
        (-np.inf, -5, [-1e4, -150, -6, -5], {}),
        (-HUGE, HUGE, [-1e4, -1, 0, 0.5, 100, 1e4], {}),
        (0, HUGE, [0, 1, 100, 1e4], {}),
        (0, 2**31, [0, 1, 100, 5e8, 1e9], {}),
        (-1e20, 1e20, [-5, 0, 5, 500], {}),
        (-np.inf, np.inf, [-1e4, -100, 0, 100, 1e4], {"squash": "log"}),
        (-np.inf, np.inf, [100, 150, 1e4], {"low": 100}),
    ],
)
def test_a_wide_box_tells_values_apart(low, high, values, coding):
    space = Box(low, high, (1,))
    fired = [all_counts(space, [value], **coding) for value in values]
    # A difference of one spike on a channel could be chance.
    assert all(abs(a - b).max() > 1 for a, b in itertools.combinations(fired, 2))
    rates = [all_counts(space, [v], encoder="rate", frame_ticks=1000, **coding)[0] for v in values]
    assert (np.diff(rates) > 10).all()


def test_a_value_that_tanh_flattens_is_reported_once(caplog):
    env = showing(Box(-np.inf, np.inf), [3])
    body, _ = started(env)
    assert not caplog.text
    env.observation = [150]
    body.step(Spikes())
    body.step(Spikes())
    assert caplog.text.count("the value 150, which tanh") == 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("space", "expected"),
    [
        (Box(100, np.inf), [100, 109.05, 200]),
        (Box(-np.inf, -5), [-105, -14.05, -5]),
        (Box(-HUGE, HUGE), [-100, 0, 100]),
        (Box(0, np.inf, dtype=np.int64), [0, 9, 100]),
        (Box(0, 2**63 - 1, dtype=np.int64), [0, 2**62, 2**63 - 1]),
    ],
)
def test_a_wide_box_gives_actions_that_differ(space, expected):
    actions = [action_for(space, channels)[0] for channels in ([0], [0, 1], [1])]
    assert actions == pytest.approx(expected, rel=1e-4)
